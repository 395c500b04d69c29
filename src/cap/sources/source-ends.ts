import { Injectable } from '@nestjs/common';
import { CapIntake } from '../intake/cap-intake';
import { afterPoll, Watched } from './absence';
import { EntriesRepository } from './entries.repository';
import type { Feed } from './feed';
import type { ClaimedSource } from './sources.repository';

/** The ends that a source does not announce: what an Update leaves out, and what leaves the feed. */
@Injectable()
export class SourceEnds {
  constructor(
    private readonly entries: EntriesRepository,
    private readonly intake: CapIntake,
  ) {}

  /** Resolves to what is watched from now on. Only a complete poll ends anything. */
  async settle(source: ClaimedSource, { preset }: Feed, isComplete: boolean): Promise<Watched[]> {
    if (isComplete) await this.intake.settleImpliedEnds(source.id, source.claimedAt);
    if (!source.fullState && !preset?.isBulletin) return [];

    const all = await this.entries.listedFor(source.producerId);
    const { watched, gone } = afterPoll(source.watched, {
      inForce: await this.intake.inForceOf(source.id),
      listed: all.filter(({ sourceId }) => sourceId === source.id),
      listedElsewhere: all.filter(({ sourceId }) => sourceId !== source.id),
      isComplete: isComplete && source.fullState,
    });
    if (gone.length > 0) await this.intake.withdraw(source.producerId, gone);
    return watched;
  }
}
