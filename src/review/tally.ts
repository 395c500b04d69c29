import type { ChannelType } from '../channel-types/channel-types';
import type { Tie } from '../delivery/channel';
import type { Headcount } from '../notifications/audience/recipient';
import type { Variant } from '../rendering/bulletin';
import { arePeopleToTell } from './headcount';
import type { ReachView } from './review.dto';

/** People who get the same words, but for the names of their own areas. */
export interface Readership {
  variant: Variant & { channel: ChannelType };
  tie: Tie;
  people: number;
}

/** Adds an audience up: who can be reached, on which channels, and in which words. */
export class Tally {
  readonly people: ReachView = { total: 0, reachable: 0, noAddress: 0, noProvider: 0 };
  readonly channels = new Map<ChannelType, number>();
  private readonly readerships = new Map<string, Readership>();

  constructor(private readonly hasProvider: (type: ChannelType) => boolean) {}

  add(headcount: Headcount): void {
    const { people, areConsumers, reader } = headcount;
    const types = [...new Set(headcount.types)];
    if (arePeopleToTell(headcount)) {
      const reach = types.some(this.hasProvider) ? 'reachable' : 'noProvider';
      this.people[types.length === 0 ? 'noAddress' : reach] += people;
      this.people.total += people;
    }
    for (const type of types) this.channels.set(type, (this.channels.get(type) ?? 0) + people);
    if (!reader) return;

    const { named, elements, language, timeZone, features, news, priority } = reader;
    const shown = elements.map(({ element }) => element);
    const tie = areConsumers ? (named ? 'named' : 'subscribed') : 'listed';
    const terms = JSON.stringify([tie, language, timeZone, features, shown, news, priority]);
    for (const channel of types) {
      const readership = this.readerships.get(channel + terms);
      if (readership) readership.people += people;
      else this.readerships.set(channel + terms, { variant: { ...reader, channel }, tie, people });
    }
  }

  /** The largest of each channel and language come first, so that a limit drops none of those. */
  inOrder(): Readership[] {
    const seen = new Set<string>();
    const bySize = [...this.readerships.values()].sort((a, b) => b.people - a.people);
    const leading = new Set(
      bySize.filter(({ variant }) => seen.size < seen.add(`${variant.channel} ${variant.language}`).size),
    );
    return [...leading, ...bySize.filter((readership) => !leading.has(readership))];
  }
}
