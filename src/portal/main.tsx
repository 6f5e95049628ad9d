import './ui/tokens.css';
import './ui/base.css';
import './ui/controls.css';
import './ui/page.css';
import { render } from 'preact';
import { watchDocuments } from './gateway/documents.js';
import { watchServices } from './gateway/services.js';
import { Portal } from './shell/portal.js';

watchDocuments();
void watchServices();
render(<Portal />, document.getElementById('portal')!);
