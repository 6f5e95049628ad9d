export type { FetchedDocument as Copy } from './fetched-document.js';
