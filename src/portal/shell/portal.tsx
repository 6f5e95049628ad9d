import type { VNode } from 'preact';
import { currentService } from '../gateway/documents.js';
import { SearchDialog } from '../search/search-dialog.js';
import { Sidebar } from '../sidebar/sidebar.js';
import { strings } from '../state/language.js';
import { linkTo, place } from '../state/place.js';
import { onDemand } from '../ui/on-demand.js';
import { MainArea } from './main-area.js';
import { closeOverlay, overlay } from './overlay.js';
import { TopBar } from './top-bar.js';
import './shell.css';

const t = strings({ skip: ['Skip to the content', '跳到正文'] });

const nothing = (): null => null;
const AuthDialog = onDemand(async () => (await import('../auth/auth-dialog.js')).AuthDialog, nothing);
const ExportDialog = onDemand(async () => (await import('../export/export-dialog.js')).ExportDialog, nothing);
const AgentDialog = onDemand(async () => (await import('../agents/agent-dialog.js')).AgentDialog, nothing);

function Dialogs(): VNode | null {
  const service = currentService.value;
  if (overlay.value === 'search') return <SearchDialog onClose={closeOverlay} />;
  if (overlay.value === 'export') return <ExportDialog onClose={closeOverlay} />;
  if (overlay.value === 'agents') return <AgentDialog onClose={closeOverlay} />;
  if (overlay.value === 'authorize' && service)
    return <AuthDialog service={service} onClose={closeOverlay} />;
  return null;
}

export function Portal(): VNode {
  return (
    <div class="portal" data-menu={overlay.value === 'menu' ? 'open' : 'closed'}>
      <button type="button" class="button skip" onClick={() => document.querySelector('main')?.focus()}>
        {t.skip}
      </button>
      <Sidebar />
      <div class="scrim" onClick={closeOverlay} />
      <TopBar />
      <MainArea key={linkTo(place.value)} />
      <Dialogs />
    </div>
  );
}
