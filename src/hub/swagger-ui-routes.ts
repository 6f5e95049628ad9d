import { Router } from 'express';
import swaggerUi from 'swagger-ui-express';
import type { HubParts } from './hub-parts.js';

/** A document's Markdown may name images on any host, and an OAuth2 provider may be anywhere. */
const policy = [
  "default-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  'connect-src *',
  "base-uri 'none'",
  "frame-ancestors 'self'",
].join('; ');

/** Every address comes from the page's own location, so it holds behind a proxy that the gateway knows nothing of. */
const startScript = (options: object): string => `
window.onload = async () => {
  const root = new URL('..', location.href);
  const base = root.pathname.slice(0, -1);
  const audience = new URLSearchParams(location.search).get('audience');
  const view = audience ? { audience } : {};
  const services = await (await fetch(root.origin + base + '/_gatefold/services?' + new URLSearchParams(view))).json();
  const urlOf = (service) => base + '/_gatefold/document?' + new URLSearchParams({ service, ...view, ...(base && { base }) });
  const notes = { stale: ' (stale copy)', down: ' (down)' };
  const labelOf = ({ name, status, loading }) => name + ((!loading && notes[status]) || '');
  // A link names its service as the selector did when the link was made.
  const linked = new URLSearchParams(location.search).get('urls.primaryName');
  const first =
    services.find(({ name }) => ['', ...Object.values(notes)].some((note) => name + note === linked)) ??
    services.find(({ status }) => status !== 'down');
  if (linked && first) {
    const address = new URL(document.URL);
    address.searchParams.set('urls.primaryName', labelOf(first));
    history.replaceState(null, '', address);
  }
  window.ui = SwaggerUIBundle({
    ...${JSON.stringify(options)},
    dom_id: '#swagger-ui',
    urls: services.map((service) => ({ name: labelOf(service), url: urlOf(service.id) })),
    'urls.primaryName': first && labelOf(first),
    oauth2RedirectUrl: root.origin + base + '/swagger-ui/oauth2-redirect.html',
    presets: [SwaggerUIBundle.presets.apis, SwaggerUIStandalonePreset],
    plugins: [SwaggerUIBundle.plugins.DownloadUrl],
    layout: 'StandaloneLayout',
  });
};
`;

/** Swagger UI with a selector of all services. It loads nothing from elsewhere and calls no validator. */
export function swaggerUiRoutes({ settings }: HubParts): Router {
  const page = swaggerUi.generateHTML(undefined, { explorer: true });
  return Router({ strict: true })
    .get(['/swagger-ui.html', '/swagger-ui'], ({ url, path }, response) => {
      response.redirect(`swagger-ui/index.html${url.slice(path.length)}`);
    })
    .get(['/swagger-ui/', '/swagger-ui/index.html'], (_request, response) => {
      response.set({ 'Content-Security-Policy': policy, 'Cache-Control': 'no-cache' }).send(page);
    })
    .get('/swagger-ui/swagger-ui-init.js', (_request, response) => {
      // Knife4j's other sorter, `order`, is nearest to the document's own order.
      const sorters = Object.entries(settings().docs.sorters).filter(([, sorter]) => sorter === 'alpha');
      const options = {
        ...Object.fromEntries(sorters),
        deepLinking: true,
        showExtensions: true,
        validatorUrl: null,
      };
      response.type('js').set('Cache-Control', 'no-cache').send(startScript(options));
    })
    .use('/swagger-ui', swaggerUi.serveWithOptions({ index: false, redirect: false }));
}
