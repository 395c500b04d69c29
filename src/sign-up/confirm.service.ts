import { Injectable } from '@nestjs/common';
import { TopicsRepository } from '../capabilities/topics.repository';
import { ConsumerDefaults } from '../consumers/consumer-defaults';
import { PlacesService } from '../places/places.service';
import { Settings } from '../platform/config/settings';
import { Database } from '../platform/database/database';
import { Problem } from '../platform/errors/problem';
import type { InertDocument } from '../platform/http/answers';
import { titleOf } from '../rendering/headings';
import type { Language } from '../rendering/languages';
import { Notice, noticePage } from '../rendering/notice-page';
import { packFor } from '../rendering/packs/packs';
import { Enrolment } from './enrolment';
import { hashOfToken } from './sign-up-links';
import type { SignUpRequest } from './sign-up.entity';
import { SignUpsRepository } from './sign-ups.repository';

type Outcome = 'confirmed' | 'known' | 'expired' | 'changed';

const STATUSES: Record<Outcome, number> = { confirmed: 200, known: 200, expired: 404, changed: 409 };

export interface Shown {
  status: number;
  page: InertDocument;
}

/** The page behind a confirmation link. It opens no account. */
@Injectable()
export class ConfirmService {
  constructor(
    private readonly database: Database,
    private readonly signUps: SignUpsRepository,
    private readonly enrolment: Enrolment,
    private readonly topics: TopicsRepository,
    private readonly places: PlacesService,
    private readonly defaults: ConsumerDefaults,
    private readonly settings: Settings,
  ) {}

  /** `spoken` is the browser's language, for a link that is not known. */
  async ask(token: string, spoken?: Language): Promise<Shown> {
    const signUp = await this.signUps.find(hashOfToken(token));
    if (!signUp) return this.told('expired', spoken);
    const { language, request } = signUp;
    if (!request) return this.told('confirmed', language);
    const { heading, text, action } = packFor(language).signUp.question;
    const button = { label: action, name: 'confirm', value: 'yes' };
    const notice = { heading, text, button, items: await this.choicesIn(request, language) };
    return { status: 200, page: noticePage(this.settings.organisationName, language, notice) };
  }

  async confirm(token: string, spoken?: Language): Promise<Shown> {
    let language = spoken;
    try {
      const outcome = await this.database.transaction(async (transaction): Promise<Outcome> => {
        const signUp = await this.signUps.lock(transaction, hashOfToken(token));
        if (!signUp) return 'expired';
        language = signUp.language;
        if (signUp.request && !(await this.enrolment.enrol(transaction, signUp.request))) return 'known';
        await this.signUps.markConfirmed(transaction, signUp.id);
        return 'confirmed';
      });
      return this.told(outcome, language);
    } catch (error) {
      // It was valid when it was asked for, so a topic has been closed or changed since.
      if (error instanceof Problem && error.status < 500) return this.told('changed', language);
      throw error;
    }
  }

  /** Anyone may have typed this address, so its owner sees what they would get, and no text that a stranger typed. */
  private async choicesIn({ subscriptions }: SignUpRequest, language: Language): Promise<Notice['items']> {
    const topics = await this.topics.all();
    const { everywhere, drawnArea } = packFor(language).pages;
    const known = new Set<string | undefined>();
    for (const { name } of subscriptions.flatMap(({ restrictions }) => restrictions?.areas ?? []))
      if (name && (await this.places.isPublicName(name))) known.add(name);
    return subscriptions.flatMap(({ topic: name, restrictions: { areas = [] } = {} }) => {
      const topic = topics.find((one) => one.name === name);
      const places = new Set(areas.map((area) => (known.has(area.name) ? area.name : drawnArea)));
      return topic ? { title: titleOf(topic, language), detail: [...places].join('; ') || everywhere } : [];
    });
  }

  private told(outcome: Outcome, language = this.defaults.language): Shown {
    const { signUp, messages } = packFor(language);
    const { publicUrl, organisationName } = this.settings;
    const status = STATUSES[outcome];
    const link =
      status === 200
        ? { label: messages.manage, url: `${publicUrl}/me/` }
        : { label: signUp.again, url: `${publicUrl}/` };
    return { status, page: noticePage(organisationName, language, { ...signUp.outcomes[outcome], link }) };
  }
}
