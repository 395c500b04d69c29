import { Injectable } from '@nestjs/common';
import { CHANNEL_TYPES, type ChannelType } from '../channel-types/channel-types';
import { Channels } from '../delivery/channel';
import { AudiencePreview } from '../notifications/audience/audience-preview';
import { Variants } from '../notifications/fan-out/variants';
import type { Draft } from '../notifications/publisher';
import { shortened } from '../platform/input/standard-fields';
import { LIMITS } from '../platform/limits';
import { inSlices, mapInSteps } from '../platform/time/steps';
import { arePeopleToTell } from './headcount';
import type { ReviewedMessageView, ReviewView } from './review.dto';
import { type Readership, Tally } from './tally';

/** Readers who differ in what the words do not show get the same message. */
function merged(messages: ReviewedMessageView[]): ReviewedMessageView[] {
  const distinct = new Map<string, ReviewedMessageView>();
  for (const { people, ...message } of messages) {
    const key = JSON.stringify(message);
    distinct.set(key, { ...message, people: people + (distinct.get(key)?.people ?? 0) });
  }
  return [...distinct.values()];
}

/** Says what a draft would send and to whom, by the search, the renderer and the channels that sending uses. */
@Injectable()
export class ReviewService {
  constructor(
    private readonly preview: AudiencePreview,
    private readonly channels: Channels,
  ) {}

  async review(draft: Draft): Promise<ReviewView> {
    const hasProvider = (type: ChannelType): boolean => this.channels.providersOf(type).length > 0;
    const tally = new Tally(hasProvider);
    const bulletin = await this.preview.survey(draft, { byReader: true }, (some) => {
      tally.add(some);
    });
    const variants = new Variants(bulletin);
    const readerships = tally.inOrder();
    const messages = await inSlices(
      mapInSteps(readerships.slice(0, LIMITS.reviewMessages), (one) => this.messageFor(one, variants)),
    );
    return {
      people: tally.people,
      channels: CHANNEL_TYPES.flatMap((type) => {
        const people = tally.channels.get(type);
        return people ? [{ type, people, hasProvider: hasProvider(type) }] : [];
      }),
      messages: merged(messages),
      messagesLeftOut: readerships.length - messages.length,
      warnings: shortened([...variants.faults, ...(draft.warnings ?? [])]),
    };
  }

  /** The review's `people.total` alone, which takes less work. */
  async countPeople(draft: Draft): Promise<number> {
    let total = 0;
    await this.preview.survey(draft, {}, (some) => {
      if (arePeopleToTell(some)) total += some.people;
    });
    return total;
  }

  private messageFor({ variant, tie, people }: Readership, variants: Variants): ReviewedMessageView {
    const { channel, language, timeZone } = variant;
    const content = variants.contentOf(variant);
    const shown = this.channels.providersOf(channel).at(0)?.show?.(content, language, tie);
    const { subject, text, html } = content;
    return {
      ...{ channel, language, timeZone, people, isCut: false },
      ...(shown ?? { subject, text, html }),
      attachments: content.attachments.map(({ filename }) => filename),
    };
  }
}
