/** What each library may import, besides itself. */
const LIBRARIES = {
  errors: [],
  parsing: ['errors'],
  ast: ['errors'],
  catalog: ['errors'],
  hooks: ['ast'],
  operators: ['ast', 'errors'],
  postgrest: ['ast', 'catalog', 'errors', 'operators', 'parsing'],
  'json-query': ['ast', 'errors', 'operators', 'parsing'],
  resources: ['ast', 'catalog', 'errors', 'json-query', 'operators', 'parsing', 'postgrest'],
  compiler: ['ast', 'catalog', 'errors', 'operators', 'parsing'],
  policy: ['ast', 'catalog', 'compiler', 'errors', 'json-query', 'parsing'],
};

/** From the bottom up. A layer imports only from those before it. */
const LAYERS = ['platform', 'engine', 'tenancy', 'features', 'hosts'];

const IN_FOLDER = '^src/([^/]+)/([^/]+)/';

const LAYER_RULES = [
  ...LAYERS.slice(0, -1).map((layer, index) => ({
    name: `${layer}-imports-downwards`,
    from: { path: `^src/${layer}/` },
    to: { path: '^src/', pathNot: `^src/(${LAYERS.slice(0, index + 1).join('|')})/` },
  })),
  { name: 'no-folder-cycles', scope: 'folder', from: { path: '^src/[^/]+/' }, to: { circular: true } },
  {
    name: 'siblings-through-their-index',
    from: { path: IN_FOLDER },
    to: { path: '^src/$1/', pathNot: ['^src/$1/$2/', '^src/$1/[^/]+/index\\.ts$'] },
  },
  {
    name: 'other-folders-through-an-alias',
    from: { path: '^(src/[^/]+/[^/]+/|src/|libs/[^/]+/)' },
    to: { path: '^(src/[^/]+/[^/]+|libs/[^/]+)/', pathNot: '^$1', dependencyTypesNot: ['aliased'] },
  },
  {
    name: 'engine-knows-no-http',
    from: { path: '^src/engine/', pathNot: '^src/engine/http/' },
    to: {
      path: [
        '^src/(platform|engine)/http/',
        '^(node:)?(http|https|http2)$',
        'node_modules/(@nestjs/(core|platform-express)|(@types/)?express)',
      ],
    },
  },
  {
    // Only so can one of these be deleted with its lines in the application module.
    name: 'attached-features-stand-alone',
    from: { path: '^src/([^/]+/[^/]+)', pathNot: '^src/hosts/app/app\\.module\\.ts$' },
    to: { path: '^src/features/(advisor|hooks|idempotency|response-cache)/', pathNot: '^src/$1/' },
  },
];

/** @type {import('dependency-cruiser').IConfiguration} */
module.exports = {
  forbidden: [
    { name: 'no-cycles', from: {}, to: { circular: true } },
    { name: 'no-unresolved', from: {}, to: { couldNotResolve: true } },
    { name: 'no-undeclared-packages', from: {}, to: { dependencyTypes: ['npm-no-pkg', 'npm-unknown'] } },
    {
      name: 'no-development-packages',
      from: {},
      to: { dependencyTypes: ['npm-dev'], dependencyTypesNot: ['type-only'], pathNot: 'node_modules/@types/' },
    },
    { name: 'no-tests-in-product', from: {}, to: { path: '^test/' } },
    { name: 'libs-not-src', from: { path: '^libs/' }, to: { path: '^src/' } },
    {
      name: 'libs-not-frameworks',
      from: { path: '^libs/' },
      to: { path: 'node_modules/(@nestjs/|(@types/)?express)' },
    },
    {
      // It runs in browsers, so it takes nothing from the server or from Node.
      name: 'client-stands-alone',
      from: { path: '^libs/client/' },
      to: { pathNot: ['^libs/client/', 'node_modules/@supabase/postgrest-js/'] },
    },
    {
      name: 'libs-through-their-index',
      from: { path: '^(src|libs/[^/]+)/' },
      to: { path: '^libs/', pathNot: ['^$1/', '^libs/[^/]+/index\\.ts$'] },
    },
    {
      // CSV is read by column type. Resolving names remains the compiler's job.
      name: 'front-ends-only-catalog-types',
      from: { path: '^libs/(postgrest|resources)/' },
      to: { path: '^libs/catalog/', dependencyTypesNot: ['type-only'] },
    },
    ...LAYER_RULES,
    ...Object.entries(LIBRARIES).map(([library, allowed]) => ({
      name: `${library}-layer`,
      from: { path: `^libs/${library}/` },
      to: { path: '^libs/', pathNot: `^libs/(${[library, ...allowed].join('|')})/` },
    })),
  ].map((rule) => ({ severity: 'error', ...rule })),
  options: {
    doNotFollow: { path: 'node_modules' },
    preserveSymlinks: true,
    tsConfig: { fileName: 'tsconfig.json' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['require', 'node', 'default', 'types'] },
  },
};
