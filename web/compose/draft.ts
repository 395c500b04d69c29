import { isRefusal } from '../api/client.js';
import type { Console } from '../console/context.js';
import { asError } from '../kit/errors.js';
import { Store } from '../kit/store.js';
import { type AlertForm, BLANK, fitsForm, formOf, type Stored, storedOf } from './alert-form.js';

export const DRAFTS = 'admin/drafts';
const PAUSE_MS = 600;

function unlessGone(error: unknown): undefined {
  if (!isRefusal(error, 404)) throw error;
  return undefined;
}

/** The alert that is being written. The server keeps a copy, but writing and sending never wait for that. */
class Draft {
  readonly form = new Store(BLANK);
  readonly status = new Store<'saving' | 'saved' | Error | undefined>(undefined);
  private id?: string;
  private hasUnsaved = false;
  private timer?: ReturnType<typeof setTimeout>;
  private turn = Promise.resolve();

  /** Takes up the server's latest, which may be from another device, unless something has been typed since. */
  resume(session: Console): Promise<void> {
    return this.inTurn(async () => {
      const drafts = await session.api.all<Stored>(DRAFTS, { saved: 'false' });
      const latest = drafts
        .filter(fitsForm)
        .toSorted((a, b) => a.updatedAt.localeCompare(b.updatedAt))
        .at(-1);
      this.id = latest?.id;
      if (this.hasUnsaved) return this.save(session);
      this.form.set(latest ? formOf(latest) : BLANK);
      this.status.set(latest && 'saved');
    });
  }

  change(session: Console, changes: Partial<AlertForm>): void {
    this.form.set({ ...this.form.value, ...changes });
    this.hasUnsaved = true;
    this.status.set('saving');
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.inTurn(() => this.save(session)), PAUSE_MS);
  }

  discard({ api }: Console): Promise<void> {
    this.hasUnsaved = false;
    this.form.set(BLANK);
    this.status.set(undefined);
    return this.inTurn(async () => {
      if (this.id) await api.request('DELETE', `${DRAFTS}/${this.id}`).catch(unlessGone);
      this.id = undefined;
    });
  }

  private async save({ api, capabilities }: Console): Promise<void> {
    if (!this.hasUnsaved) return;
    const form = this.form.value;
    const body = storedOf(form, capabilities.topicDescriptors);
    const replaced = this.id
      ? await api.json<Stored>('PUT', `${DRAFTS}/${this.id}`, body).catch(unlessGone)
      : undefined;
    this.id = (replaced ?? (await api.json<Stored>('POST', DRAFTS, body))).id;
    if (form !== this.form.value) return;
    this.hasUnsaved = false;
    this.status.set('saved');
  }

  /** So that a slow save can neither overtake a later one nor bring back what was sent. */
  private inTurn(work: () => Promise<void>): Promise<void> {
    this.turn = this.turn.then(work).catch((error: unknown) => this.status.set(asError(error)));
    return this.turn;
  }
}

export const draft = new Draft();
