import { callbackChannel } from './oauth2-channel.js';

// The code flow answers in the query, the implicit flow in the fragment.
const answer = new URLSearchParams(`${location.search.slice(1)}&${location.hash.slice(1)}`);
const channel = callbackChannel(answer.get('state') ?? '');
channel.onmessage = () => window.close();
channel.postMessage(Object.fromEntries(answer));
history.replaceState(null, '', location.pathname);
