import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import logo from '../../../public/icon.svg';
import type { ServiceEntry } from '../../hub/api/services.js';
import { currentService, documentError } from '../gateway/documents.js';
import { currentEntry, services } from '../gateway/services.js';
import { statusOf } from '../overview/service-status.js';
import { overlay } from '../shell/overlay.js';
import { strings } from '../state/language.js';
import { go, linkTo } from '../state/place.js';
import { Select } from '../ui/controls.js';
import { Loading } from '../ui/states.js';
import { ServiceMenu } from './service-menu.js';
import './sidebar.css';

const t = strings({
  service: ['Service', '服务'],
  all: ['All services', '全部服务'],
  navigation: ['Navigation', '导航'],
});

function optionOf(entry: ServiceEntry): [string, string] {
  const isDown = entry.status === 'down' && !entry.loading;
  return [entry.id, isDown ? `${entry.name} (${statusOf(entry).text})` : entry.name];
}

function Menu(): VNode {
  const service = currentService.value;
  if (service) return <ServiceMenu key={service.id} service={service} />;
  if (currentEntry.value && !documentError.value) return <Loading />;
  return (
    <div class="menu">
      {services.value?.map((entry) => (
        <a key={entry.id} class="menu-row" href={linkTo({ service: entry.id })}>
          <span class={`dot ${statusOf(entry).tone}`} />
          <span class="clipped">{entry.name}</span>
          {entry.operations > 0 && <span class="count">{entry.operations}</span>}
        </a>
      ))}
    </div>
  );
}

export function Sidebar(): VNode {
  const brand = useRef<HTMLAnchorElement>(null);
  const isDrawer = overlay.value === 'menu';
  useEffect(() => {
    if (isDrawer) brand.current?.focus();
  }, [isDrawer]);
  return (
    <nav class="sidebar" aria-label={t.navigation}>
      <a ref={brand} class="brand" href={linkTo({})}>
        <img src={logo} alt="" width="24" height="24" />
        Gatefold
      </a>
      <Select
        label={t.service}
        value={currentEntry.value?.id ?? ''}
        options={[['', t.all], ...(services.value ?? []).map(optionOf)]}
        onChange={(id) => go({ service: id || undefined })}
      />
      <Menu />
    </nav>
  );
}
