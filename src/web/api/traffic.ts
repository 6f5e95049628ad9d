import type { CallFinding } from '../../openapi/drift/finding.js';

/** `GET /_gatefold/traffic?service=ID`: how a service is called, and where that differs from its document. */
export type TrafficResponse =
  { enabled: false; operations: []; findings: [] } | ({ enabled: true } & ServiceTraffic);

/** Times are in ISO 8601. Everything is of the last 30 days, by UTC. */
export interface ServiceTraffic {
  /** What stands between the hub's root and each `path`. */
  base: string;
  /** When watching began, or the start of the 30 days. */
  since: string;
  /** For how many seconds since then any gateway process was watching. */
  watched: number;
  /** Every operation of the document, called or not, and then those that it no longer has. */
  operations: OperationUsage[];
  findings: TrafficFinding[];
  /** How many calls were checked against the document, and how many were not, to keep within the budget. */
  checked: number;
  dropped: number;
  /** How many of the checked calls had fields of their reply compared. Of the others, only the status was. */
  compared: number;
  /** There were more findings than are kept. */
  cut: boolean;
  /** Operations that the document does not have are withheld from this reader. */
  partial?: true;
}

export interface OperationUsage {
  /** `METHOD path`. Operations whose keys differ only after a `#` are counted together. */
  key: string;
  method: string;
  path: string;
  calls: number;
  lastSeen?: string;
  /** The calls of each of the 30 days, today last. */
  days: number[];
  /** As the clients got them, so with the gateway's own refusals. 499 is a client that left. */
  statuses: Record<string, number>;
  /** Until the head of the reply, in milliseconds, to within a tenth. */
  latency?: { median: number; p95: number };
  removed?: true;
}

export interface TrafficFinding extends CallFinding {
  method: string;
  /** Of an undocumented operation, a template such as `/orders/{id}/notes`. */
  path: string;
  /** The key of its operation, if it has one. */
  key?: string;
  /** An envelope is one finding for the whole service. These are the operations that were seen in it. */
  keys?: string[];
  /** In how many checked calls it was seen. */
  count: number;
  lastSeen: string;
  /** In English. */
  message: string;
}
