/* global document, location, FormData, URL, SwaggerUIBundle */

const { mode, query, root: rootPath } = document.documentElement.dataset;
const root = new URL(rootPath, location.href).href.replace(/\/$/, '');
const element = (id) => document.getElementById(id);

/** Swagger UI renders descriptions as Markdown. Here they are comments from a database, so they stay text. */
const plainText = ({ React }) => ({
  wrapComponents: {
    Markdown:
      () =>
      ({ source }) =>
        typeof source === 'string' ? React.createElement('div', { className: 'plain-text' }, source) : null,
  },
});

function fieldsOf(form) {
  return Object.fromEntries([...new FormData(element(form))].map(([name, value]) => [name, value.trim()]));
}

async function fetchDocument(path, headers) {
  const response = await fetch(root + path, { headers, credentials: 'omit' });
  const body = await response.json();
  if (!response.ok) throw new Error([body.message, body.hint].filter(Boolean).join('\n'));
  return body;
}

/** Requests go to the server that served this page, whatever public address the document gives. */
function pointHere(spec, basePath) {
  for (const operation of Object.values(spec.paths ?? {}).flatMap(Object.values)) {
    if (operation.servers) operation.servers = [{ url: root }];
  }
  return { ...spec, servers: [{ url: root + basePath }] };
}

/** Both documents have the same components. The resource routes lie outside the first one's server. */
function withResources(spec, { paths }) {
  for (const operation of Object.values(paths).flatMap(Object.values)) operation.servers = [{ url: root }];
  return { ...spec, paths: { ...spec.paths, ...paths } };
}

/** Swagger UI offers as Accept only the media types in `content`. */
function offerOtherContent({ paths }) {
  const operations = Object.values(paths).flatMap(Object.values);
  for (const answer of operations.flatMap(({ responses }) => Object.values(responses))) {
    if (answer.content) Object.assign(answer.content, answer['x-other-content']);
  }
}

async function loadData() {
  const { apiKey, userToken, profile } = fieldsOf('data-form');
  if (mode === 'projects' && !apiKey) return null;
  const credentials = {
    ...(apiKey && { apikey: apiKey }),
    ...(userToken && { Authorization: `Bearer ${userToken.replace(/^bearer\s+/i, '')}` }),
    ...(profile && { 'Accept-Profile': profile, 'Content-Profile': profile }),
  };
  const spec = pointHere(await fetchDocument(`/rest/v1/${query}`, credentials), '/rest/v1');
  // A database's own document, from db-root-spec, is shown as it is.
  if (!spec.paths?.['/api/_openapi']) return { spec, credentials };
  offerOtherContent(spec);
  return { spec: withResources(spec, await fetchDocument('/api/_openapi', credentials)), credentials };
}

async function loadAdmin() {
  const { adminToken } = fieldsOf('admin-form');
  const credentials = adminToken ? { Authorization: `Bearer ${adminToken}` } : {};
  if (adminToken) await fetchDocument('/admin/v1/projects', credentials);
  return { spec: pointHere(await fetchDocument('/docs/admin.json'), ''), credentials };
}

function render({ spec, credentials }) {
  const domNode = element('swagger-ui').appendChild(document.createElement('div'));
  SwaggerUIBundle({
    domNode,
    spec,
    plugins: [plainText],
    tryItOutEnabled: true,
    displayRequestDuration: true,
    defaultModelsExpandDepth: 0,
    validatorUrl: null,
    requestInterceptor(request) {
      Object.assign(request.headers, credentials);
      // A token cookie on this host would make the request somebody else's.
      request.credentials = 'omit';
      return request;
    },
  });
}

let latest;

async function show(load) {
  const attempt = (latest = load().catch((error) => error));
  const outcome = await attempt;
  if (attempt !== latest) return;

  const failed = outcome instanceof Error;
  element('swagger-ui').replaceChildren();
  element('welcome').hidden = outcome !== null;
  element('problem').hidden = !failed;
  element('problem').textContent = failed ? outcome.message : '';
  if (outcome && !failed) render(outcome);
}

const tabs = { data: loadData, admin: loadAdmin };
for (const [tab, load] of Object.entries(tabs)) {
  element(`${tab}-form`).addEventListener('submit', (event) => {
    event.preventDefault();
    void show(load);
  });
  element(`${tab}-tab`).addEventListener('click', () => {
    for (const other of Object.keys(tabs)) {
      element(`${other}-tab`).ariaPressed = String(other === tab);
      element(`${other}-form`).hidden = other !== tab;
    }
    void show(load);
  });
}
void show(loadData);
