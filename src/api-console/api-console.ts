import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import { BEARER_SCHEME, SIGNATURE_SCHEME } from '../auth/allow';
import type { Settings } from '../platform/config/settings';
import { VERSION } from '../platform/package-root';
import { confirmPlugin } from './confirm-plugin';
import { type Operation, type Route, routesOf } from './routes';
import { searchPlugin } from './search-plugin';
import { arrangeByTask } from './sections';
import { signInBrowser } from './sign-in-browser';
import { offerFilePicker } from './uploads';

const INTRODUCTION = `A producer says once what happened and where, and Tocsin tells the people it touches.

Press **Authorize** and give either a bearer token (the admin's opens every route) or a producer's \`KEYID:SECRET\`.
Unless you set \`ADMIN_TOKEN\`, the admin's token is in the file \`.tocsin/admin-token\`.

To find a route, type words of its path or summary into the filter, such as "notify" or "import".`;

const SIGNATURE = `In this console, enter \`KEYID:SECRET\`; each request is then signed in the browser.

Programs send \`HMAC-SHA256 KEYID:BASE64\` over five lines: the method, the path with its query, the body's
hex SHA-256, the \`Date\` header and the \`X-HMAC-Nonce\` header.`;

function whoMayCall({ 'x-allow': allowed = [], 'x-scope': scope }: Operation): string {
  const callers = allowed.includes('anyone') ? ['anyone'] : [...new Set(['admin', ...allowed])];
  return `Open to: ${callers.join(', ')}.${scope ? ` A producer needs the scope \`${scope}\`.` : ''}`;
}

/** Nest sees only the path parameters that `@Param` reads, and gives all paths of one handler the same id. */
function complete({ method, path, operation }: Route): void {
  const words = path.split(/[^A-Za-z\d]+/).map((word) => word.charAt(0).toUpperCase() + word.slice(1));
  operation.operationId = method + words.join('');
  operation.description = [operation.description, whoMayCall(operation)].filter(Boolean).join('\n\n');
  const inPath = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => name);
  operation.parameters = [
    ...inPath.map((name) => ({ name, in: 'path' as const, required: true, schema: { type: 'string' } })),
    ...(operation.parameters ?? []).filter((parameter) => !('in' in parameter) || parameter.in !== 'path'),
  ];
}

function describeApi(app: INestApplication, { publicUrl }: Settings): OpenAPIObject {
  const outline = new DocumentBuilder()
    .setTitle('Tocsin')
    .setVersion(VERSION)
    .setDescription(INTRODUCTION)
    .addServer(new URL(publicUrl).pathname)
    .addBearerAuth({ type: 'http', scheme: 'bearer', bearerFormat: 'token' }, BEARER_SCHEME)
    .addApiKey(
      { type: 'apiKey', in: 'header', name: 'Authorization', description: SIGNATURE },
      SIGNATURE_SCHEME,
    )
    .build();
  const document = SwaggerModule.createDocument(app, outline);
  for (const route of routesOf(document)) {
    offerFilePicker(route);
    complete(route);
  }
  arrangeByTask(document);
  return document;
}

/** Serves the Swagger console at /docs, and its document at /docs-json. */
export function serveApiConsole(app: INestApplication, settings: Settings): void {
  SwaggerModule.setup('docs', app, () => describeApi(app, settings), {
    customSiteTitle: 'Tocsin API',
    customCss: '.swagger-ui .topbar { display: none }',
    raw: ['json'],
    swaggerOptions: {
      requestInterceptor: signInBrowser,
      tryItOutEnabled: true,
      filter: true,
      plugins: [searchPlugin, confirmPlugin],
      validatorUrl: null,
    },
  });
}
