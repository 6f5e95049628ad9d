import './ui/tokens.css';
import './ui/base.css';
import './ui/controls.css';
import './ui/page.css';
import { render } from 'preact';
import { watchMarks } from './changes/operation-marks.js';
import { watchRecent } from './changes/recent.js';
import { watchDocuments } from './gateway/documents.js';
import { watchServices } from './gateway/services.js';
import { watchSession } from './reader/session.js';
import { Portal } from './shell/portal.js';
import { preloadPages } from './shell/service-view.js';
import { place } from './state/place.js';

function start(): void {
  watchDocuments();
  void watchServices();
  watchMarks();
  preloadPages();
  // A service's list of operations needs neither, and should not share the gateway and the browser with them.
  setTimeout(() => [watchRecent, watchSession].forEach((watch) => watch()), place.peek().service ? 300 : 0);
  render(<Portal />, document.getElementById('portal')!);
}

// With user:password@ in a page's address, browsers refuse its relative requests and changes to its history.
// They remember the login by now, so the page starts again without it.
const address = new URL(document.URL);
if (address.username || address.password) location.replace(address.href.replace(/\/\/[^/]*@/, '//'));
else start();
