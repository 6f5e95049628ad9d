import { signal } from '@preact/signals';
import type { Operation } from '../../openapi/model/model-types.js';
import { takeTokens } from '../auth/token-rules.js';
import { standingValues } from '../auth/vault.js';
import type { Service } from '../gateway/documents.js';
import { receive, type Outcome } from '../reply/receive.js';
import { remember } from '../requests/kept-requests.js';
import { stored, type Stored } from '../state/stored.js';
import { buildRequest } from './request/build-request.js';
import { emptyDraft, type Draft, type Files } from './request/draft.js';
import type { Form } from './request/form.js';
import { relayReason } from './request/relay.js';
import { sendByRelay, sendDirectly } from './transport.js';

/** An operation's inputs and its last reply. It outlives the panel, so a stream goes on in another tab of the page. */
export class Session {
  readonly draft: Stored<Draft>;
  readonly files = signal<Files>({});
  readonly outcome = signal<Outcome>();
  #controller?: AbortController;

  constructor(name: string) {
    this.draft = stored(`draft:${name}`, emptyDraft, 'tab');
  }

  edit(change: Partial<Draft>): void {
    this.draft.value = { ...this.draft.value, ...change };
  }

  setTexts(id: string, texts: string[]): void {
    this.edit({ values: { ...this.draft.value.values, [id]: texts } });
  }

  load(draft: Draft): void {
    this.stop();
    this.#controller = undefined;
    this.draft.value = draft;
    this.files.value = {};
    this.outcome.value = undefined;
  }

  stop(): void {
    this.#controller?.abort();
  }

  async send(service: Service, form: Form, { byRelay = false } = {}): Promise<void> {
    this.stop();
    const controller = (this.#controller = new AbortController());
    const { operation } = form;
    const draft = this.draft.value;
    const { request } = buildRequest(form, draft, this.files.value, standingValues(service, operation));
    const isRelayed = byRelay || relayReason(request, operation) !== undefined;
    const answer = (isRelayed ? sendByRelay : sendDirectly)(request, controller.signal);
    const outcome = await receive(
      answer,
      { url: request.url, isRelayed, signal: controller.signal },
      (progress) => {
        if (this.#controller === controller) this.outcome.value = progress;
      },
    );
    const { method, url } = buildRequest(form, draft).request;
    remember({
      service: service.id,
      key: operation.key,
      method,
      url,
      draft,
      status: outcome.reply?.status,
      millis: outcome.millis,
    });
    takeTokens(service, operation, outcome);
  }
}

const sessions = new Map<string, Session>();

export function sessionOf(service: string, key: Operation['key']): Session {
  const name = JSON.stringify([service, key]);
  if (!sessions.has(name)) sessions.set(name, new Session(name));
  return sessions.get(name)!;
}
