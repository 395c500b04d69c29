import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TocsinClient } from '../client/client';
import { loadEnvironment } from '../platform/config/environment';
import { CLIENT_SETTINGS } from '../platform/config/setting-names';
import { token, url as urlOf } from '../platform/config/setting-readers';
import { type GivenSettings, readSettings } from '../platform/config/settings';
import type { Environment } from '../platform/config/settings-source';
import { messageOf } from '../platform/errors/caught';
import { usageFailure } from './failure';
import type { Output } from './output';

export interface ConnectionOptions {
  url?: string;
  producer?: string;
  retries?: number;
}

function checked<T>(name: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw usageFailure(`${name} ${messageOf(error)}.`);
  }
}

/** Which Tocsin a command calls, and as whom. */
export class Connection {
  /** Without a trailing slash. */
  readonly url: string;
  private readonly environment: Environment;
  private readonly local: GivenSettings;

  constructor(
    private readonly options: ConnectionOptions,
    private readonly output: Output,
  ) {
    const { environment, warnings } = loadEnvironment();
    this.environment = environment;
    // Only these, since a producer's machine may use a name such as DATABASE_URL for something else.
    output.warn(
      warnings.filter(({ setting = '' }) => CLIENT_SETTINGS.includes(setting)).map(({ text }) => text),
    );
    const { HOST, PORT, DATA_DIR, ADMIN_TOKEN } = this.environment;
    this.local = readSettings({ HOST, PORT, DATA_DIR, ADMIN_TOKEN });
    const url = options.url ?? this.variable('TOCSIN_URL') ?? this.local.publicUrl;
    this.url = checked(options.url === undefined ? 'TOCSIN_URL' : '--url', () => {
      const { origin, pathname, username, search } = new URL(urlOf('http', 'https')(url));
      if (username || search) throw new Error('must have no user or query');
      return origin + pathname.replace(/\/+$/, '');
    });
  }

  adminToken(): string {
    const { adminToken, dataDir, publicUrl } = this.local;
    if (adminToken) return adminToken;
    // A token that was generated for this machine's Tocsin is shown to no other machine.
    const ownHosts = ['localhost', '127.0.0.1', '[::1]', new URL(publicUrl).hostname];
    const file = join(dataDir, 'admin-token');
    if (!ownHosts.includes(new URL(this.url).hostname))
      throw usageFailure(`Set ADMIN_TOKEN to the admin token of ${this.url}.`);
    if (!existsSync(file))
      throw usageFailure(`There is no ${file}. Run this where Tocsin runs, or set DATA_DIR or ADMIN_TOKEN.`);
    return checked(file, () => token(readFileSync(file, 'utf8').trim()));
  }

  asAdmin(): TocsinClient {
    return new TocsinClient({ ...this.common, token: this.adminToken() });
  }

  /** Half a key is a fault, and never a reason to publish with the admin's rights instead. */
  asProducer(namedInFile?: string): TocsinClient {
    const producerId = this.options.producer ?? this.variable('TOCSIN_PRODUCER') ?? namedInFile;
    const [keyId, secret] = [this.variable('TOCSIN_KEY_ID'), this.variable('TOCSIN_SECRET')];
    if (producerId === '') throw usageFailure('The producer must not be empty.');
    if (!keyId && !secret) return new TocsinClient({ ...this.common, producerId, token: this.adminToken() });
    if (!keyId || !secret) throw usageFailure('TOCSIN_KEY_ID and TOCSIN_SECRET must be set together.');
    if (!producerId) throw usageFailure('Name the owner of the key with --producer or TOCSIN_PRODUCER.');
    checked('TOCSIN_KEY_ID', () => token(keyId));
    return new TocsinClient({ ...this.common, producerId, keyId, secret });
  }

  private get common(): { url: string; retries?: number; onRetry: (error: Error, waitMs: number) => void } {
    return {
      url: this.url,
      retries: this.options.retries,
      onRetry: ({ message }, waitMs) =>
        this.output.note(`${message} Trying again in ${(waitMs / 1000).toFixed(1)} s.`),
    };
  }

  /** From the environment, or from `.env`. */
  variable(name: string): string | undefined {
    return this.environment[name]?.trim() || undefined;
  }
}
