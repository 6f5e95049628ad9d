/** A metric in the shape that prom-client collects and adds up. */
export interface Metric {
  name: string;
  help: string;
  type: string;
  aggregator: string;
  values: { metricName?: string; labels: Record<string, string>; value: number }[];
}

interface Series {
  labels: Record<string, string>;
  /** One count for each bound, and a last for what is slower than all. */
  counts: Float64Array;
  millis: number;
}

/** Spring's name and labels, so that dashboards carry over. */
const name = 'spring_cloud_gateway_requests_seconds';
const boundsInMillis = [5, 10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000];
const methods = ['OTHER', 'GET', 'POST', 'PUT', 'DELETE', 'PATCH', 'HEAD', 'OPTIONS'];
const outcomes = ['UNKNOWN', 'INFORMATIONAL', 'SUCCESSFUL', 'REDIRECTION', 'CLIENT_ERROR', 'SERVER_ERROR'];

/** Routes come and go with a registry. Past this many series, new ones are counted under one id. */
const mostSeries = 5000;
const overflowId = '(other)';

/** A histogram by route, method and status. Unlike prom-client's own, it builds no label text for each request. */
export class RequestMetrics {
  readonly #byRoute = new Map<string, Map<number, Series>>();
  #seriesCount = 0;

  record(routeId: string, method: string, status: number, millis: number): void {
    const methodIndex = Math.max(0, methods.indexOf(method));
    const series = this.#find(routeId, methodIndex, status);
    let bucket = 0;
    while (bucket < boundsInMillis.length && millis > boundsInMillis[bucket]!) bucket++;
    series.counts[bucket]!++;
    series.millis += millis;
  }

  collect(): Metric {
    const all = [...this.#byRoute.values()].flatMap((series) => [...series.values()]);
    const help = 'Time taken by requests, by route, method and status';
    return { name, help, type: 'histogram', aggregator: 'sum', values: all.flatMap(samplesOf) };
  }

  #find(routeId: string, methodIndex: number, status: number): Series {
    const key = status * methods.length + methodIndex;
    const known = this.#byRoute.get(routeId)?.get(key);
    if (known) return known;
    if (this.#seriesCount >= mostSeries && routeId !== overflowId)
      return this.#find(overflowId, methodIndex, status);

    const labels = {
      routeId,
      httpMethod: methods[methodIndex]!,
      httpStatusCode: String(status),
      outcome: outcomes[Math.floor(status / 100)] ?? 'UNKNOWN',
    };
    const series = { labels, counts: new Float64Array(boundsInMillis.length + 1), millis: 0 };
    this.#byRoute.set(routeId, (this.#byRoute.get(routeId) ?? new Map<number, Series>()).set(key, series));
    this.#seriesCount++;
    return series;
  }
}

function samplesOf({ labels, counts, millis }: Series): Metric['values'] {
  let total = 0;
  const buckets = Array.from(counts, (count, index) => {
    const bound = boundsInMillis[index];
    total += count;
    const le = bound === undefined ? '+Inf' : String(bound / 1000);
    return { metricName: `${name}_bucket`, labels: { ...labels, le }, value: total };
  });
  return [
    ...buckets,
    { metricName: `${name}_sum`, labels, value: millis / 1000 },
    { metricName: `${name}_count`, labels, value: total },
  ];
}
