import type { VNode } from 'preact';
import type { Service } from '../gateway/documents.js';
import { ModelPage } from '../models/model-page.js';
import { ModelsPage } from '../models/models-page.js';
import { OperationPage, WebhookPage } from '../operation/operation-page.js';
import { GuidePage, guidesOf } from '../overview/guide-page.js';
import { IntroductionPage } from '../overview/introduction-page.js';
import { strings } from '../state/language.js';
import type { Place } from '../state/place.js';
import { Age } from '../ui/age.js';
import { onDemand } from '../ui/on-demand.js';
import { Notice } from '../ui/states.js';
import { NotFound } from './not-found.js';

const t = strings({
  stale: [
    'The service is not answering. This is its last good document, fetched',
    '服务无响应。这是最近一次成功获取的文档，获取于',
  ],
});

const ChangesPage = onDemand(async () => (await import('../changes/changes-page.js')).ChangesPage);
const RequestsPage = onDemand(async () => (await import('../requests/requests-page.js')).RequestsPage);

function pageAt(service: Service, { view, item }: Place): VNode | undefined {
  const { model } = service;
  switch (view) {
    case undefined:
      return <IntroductionPage service={service} />;
    case 'operation': {
      const operation = model.operations.find(({ key }) => key === item);
      return operation && <OperationPage service={service} operation={operation} />;
    }
    case 'webhook': {
      const webhook = model.webhooks.find(({ key }) => key === item);
      return webhook && <WebhookPage operation={webhook} />;
    }
    case 'models': {
      if (item === undefined) return <ModelsPage service={service} />;
      const schema = model.schemas.get(item);
      return schema && <ModelPage service={service} name={item} schema={schema} />;
    }
    case 'guide': {
      const guide = guidesOf(service).find(({ key }) => key === item);
      return guide && <GuidePage guide={guide} />;
    }
    case 'changes':
      return <ChangesPage service={service} />;
    case 'requests':
      return <RequestsPage service={service} />;
    default:
      return undefined;
  }
}

export function ServiceView({ service, place }: { service: Service; place: Place }): VNode {
  const { status, error, fetchedAt } = service.entry;
  return (
    <>
      {status === 'stale' && fetchedAt && (
        <Notice tone="warning">
          {t.stale} <Age time={fetchedAt} />
          <p class="muted">{error}</p>
        </Notice>
      )}
      {pageAt(service, place) ?? <NotFound name={place.item ?? place.view ?? ''} service={service.id} />}
    </>
  );
}
