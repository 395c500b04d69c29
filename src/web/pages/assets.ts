import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { Injectable } from '@nestjs/common';
import type { Response } from 'express';
import { LRUCache } from 'lru-cache';
import { codeOf } from '../../platform/errors/caught';
import { notFound } from '../../platform/errors/problem';
import { PACKAGE_ROOT } from '../../platform/package-root';
import { WebSettings } from '../web.settings';
import { borders } from './borders';
import { IMPORT_MAP_SOURCE, PREACT_FILES, withImportMap } from './import-map';
import { pageWords } from './page-words';

interface Asset {
  plain: Buffer;
  gzipped: Buffer;
  etag: string;
}

/** Far more than there are. A name that is no file takes a place only while it is looked for. */
const MOST_FILES = 1000;

/** One folder and one file, in letters that can lead nowhere else. */
const OWN_FILE = /^[a-z-]+\/[a-z-]+\.(js|css|svg|html)$/;

const LIBRARIES = new Map([
  ...PREACT_FILES,
  ['map/leaflet.js', 'leaflet/dist/leaflet.js'],
  ['map/leaflet.css', 'leaflet/dist/leaflet.css'],
  ['map/topojson.js', 'topojson-client/dist/topojson-client.min.js'],
]);

/** The console pours mails into this document. They need their inline styles, and get nothing else. */
const MESSAGE_FRAME = 'pages/message.html';
const MESSAGE_POLICY =
  "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'; " +
  "frame-ancestors 'self'; sandbox allow-same-origin";

function pagePolicy({ tiles }: WebSettings): string {
  return (
    `default-src 'none'; script-src 'self' ${IMPORT_MAP_SOURCE}; style-src 'self'; ` +
    "connect-src 'self'; frame-src 'self'; " +
    `img-src 'self' data:${tiles ? ` ${tiles.source}` : ''}; base-uri 'none'; form-action 'none'; frame-ancestors 'none'`
  );
}

/** The pages' files, each read and compressed once. */
@Injectable()
export class Assets {
  private readonly loaded = new LRUCache<string, Asset>({
    max: MOST_FILES,
    fetchMethod: (name) => this.load(name),
    ignoreFetchAbort: true,
  });

  constructor(private readonly settings: WebSettings) {}

  async send(name: string, response: Response): Promise<void> {
    const { plain, gzipped, etag } = await this.get(name);
    response.type(extname(name)).vary('Accept-Encoding');
    response.set({
      'Cache-Control': 'no-cache',
      'Content-Security-Policy': name === MESSAGE_FRAME ? MESSAGE_POLICY : pagePolicy(this.settings),
      ETag: etag,
    });
    if (response.req.acceptsEncodings('gzip')) response.set('Content-Encoding', 'gzip').send(gzipped);
    else response.send(plain);
  }

  private async get(name: string): Promise<Asset> {
    try {
      return await this.loaded.forceFetch(name);
    } catch (error) {
      throw ['ENOENT', 'ENAMETOOLONG'].includes(codeOf(error) ?? '') ? notFound('file') : error;
    }
  }

  private async load(name: string): Promise<Asset> {
    const plain = await this.read(name);
    const etag = `W/"${createHash('sha256').update(plain).digest('base64url')}"`;
    return { plain, etag, gzipped: await promisify(gzip)(plain) };
  }

  private async read(name: string): Promise<Buffer> {
    if (name === 'map/world.json')
      return Buffer.from(JSON.stringify({ tiles: this.settings.tiles, borders: await borders() }));
    const words = pageWords(name);
    if (words) return Buffer.from(words);
    const library = LIBRARIES.get(name);
    if (library) return readFile(require.resolve(library));
    if (!OWN_FILE.test(name)) throw notFound('file');
    const file = await readFile(join(PACKAGE_ROOT, name.endsWith('.js') ? 'dist/browser' : 'web', name));
    return name.endsWith('.html') ? Buffer.from(withImportMap(file.toString())) : file;
  }
}
