import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Service } from '../hub/documents.js';
import type { Outgoing } from './outgoing.js';
import type { Form } from './request/form.js';
import type { Session } from './session.js';

/** What every part of an operation's form works on. */
interface ShownRequest {
  service: Service;
  form: Form;
  session: Session;
  outgoing: Outgoing;
  /** The ids of the inputs and added rows that need a value. */
  marked: string[];
}

export const RequestContext = createContext<ShownRequest | undefined>(undefined);

export const useRequest = (): ShownRequest => useContext(RequestContext)!;
