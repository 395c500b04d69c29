import { IMPORT_EXAMPLES, NDJSON } from '../imports/import-examples';
import type { Route } from './routes';

/** The routes whose body is a file. Each has examples by media type, where its controller's one does not fit. */
const UPLOADS: Partial<Record<string, Record<string, unknown>>> = {
  'post /admin/consumers': IMPORT_EXAMPLES,
  'put /admin/geocodes/{type}': {},
  'put /admin/geocodes/{type}/aliases': {},
  'post /areas/convert': {},
  'post /producers/{producerId}/cap': {},
  'post /producers/{producerId}/cap/audience': {},
  'post /channels/email/bounces': {},
};

/** Swagger shows a file picker for this, and sends the file as the raw body. The routes tell its format by content. */
const FILE = { schema: { type: 'string', format: 'binary' } };

const HINT = 'Choose a file under **Request body**, or select another media type there to edit an example.';

export function offerFilePicker({ method, path, operation }: Route): void {
  const examples = UPLOADS[`${method} ${path}`];
  const body = operation.requestBody;
  if (!examples || !body || '$ref' in body) return;
  // The page hides a body's own description while it shows the picker.
  operation.description = [operation.description, HINT].filter(Boolean).join('\n\n');
  body.content = { 'application/octet-stream': FILE, ...body.content };
  // The page would quote an example of NDJSON as one JSON string.
  if (NDJSON in body.content) body.content[NDJSON] = FILE;
  for (const [mediaType, example] of Object.entries(examples)) {
    const schema = typeof example === 'string' ? { type: 'string' } : body.content[mediaType].schema;
    body.content[mediaType] = { schema, example };
  }
}
