import { LRUCache } from 'lru-cache';
import type { MessagesRepository } from '../../delivery/messages.repository';
import type { AlertPreparer, PreparedAlert } from '../../notifications/audience/prepared-alert';
import type { NotificationsRepository } from '../../notifications/notifications.repository';
import type { Transaction } from '../../platform/database/session';
import { grouped } from '../../platform/text/grouped';
import { inSlices, mapInSteps } from '../../platform/time/steps';
import type { Variant } from '../../rendering/bulletin';
import type { FollowupAudienceSpec } from '../followup-spec';
import type { Standing } from '../standings.repository';
import { decide, Decision, isLiveAt, isOf, Outlook, Shown } from './decide';
import { NOTHING, Outlooks, Reader, unknownFacts } from './outlooks';

/** Most people of a thread stand at the same one or two notifications. */
const EARLIER_KEPT = 8;

export interface Case {
  /** Absent if they are no longer subscribed. */
  reader?: Reader;
  standing?: Standing;
}

/** What someone's last message said, and what its notification holds for them now. */
interface Past {
  told: Shown[];
  before?: Outlook;
  variant?: Variant;
  alert?: PreparedAlert;
}

export interface Verdict {
  decision: Decision;
  past: Past;
}

export interface Sources {
  preparer: AlertPreparer;
  notifications: NotificationsRepository;
  messages: MessagesRepository;
}

async function outlooksFor(outlooks: Outlooks, cases: Case[]): Promise<Outlook[]> {
  const found = (await outlooks.for(cases.flatMap(({ reader }) => reader ?? []))).values();
  return cases.map(({ reader }) => (reader && found.next().value) ?? NOTHING);
}

/** Gathers what `decide` needs for the people of one notification. */
export class WarningJudge {
  private own?: Promise<Outlooks>;
  private readonly others = new LRUCache<string, Promise<Outlooks | undefined>>({ max: EARLIER_KEPT });

  constructor(
    private readonly alert: PreparedAlert,
    private readonly snapshot: Transaction,
    private readonly sources: Sources,
  ) {}

  /** In the order of `cases`. */
  async judge(cases: Case[]): Promise<Verdict[]> {
    const { audience, content } = this.alert.notification;
    const { waitsFrom, besides = [] } = (audience as FollowupAudienceSpec).warning ?? {};
    const { blocks = [], withdrawnBy } = content.warning ?? {};
    const time = Date.now();
    const inForce = blocks.flatMap(({ ending, until = Infinity, hazard }) =>
      !ending && until > time ? hazard : [],
    );
    const [nows, pasts] = [await outlooksFor(await this.ownOutlooks(), cases), await this.pastsOf(cases)];
    const verdicts = await inSlices(
      mapInSteps(cases, (one, index): Verdict => {
        const past = pasts.get(one) ?? { told: [] };
        const { shownId = '', isUpToDate = true } = one.standing ?? {};
        const waits = waitsFrom !== undefined && shownId >= waitsFrom;
        const now = nows[index];
        return { past, decision: decide({ ...past, now, inForce, waits, isUpToDate, withdrawnBy, time }) };
      }),
    );
    for (const id of besides) await this.spareThoseCoveredBy(id, cases, verdicts, time);
    return verdicts;
  }

  /**
   * An issuer may follow a warning with another, and not link the two. The first is then gone, but the danger is not.
   * Its end is passed over, unless the issuer has something to say of it.
   */
  private async spareThoseCoveredBy(
    id: string,
    cases: Case[],
    verdicts: Verdict[],
    time: number,
  ): Promise<void> {
    const ended = verdicts.flatMap(({ decision }, index) =>
      decision.change === 'ended' ? { decision, index } : [],
    );
    const other = ended.length > 0 && (await this.outlooksOf(id));
    if (!other) return;
    const outlooks = await outlooksFor(
      other,
      ended.map(({ index }) => cases[index]),
    );
    const isCancel = this.alert.notification.content.warning?.withdrawnBy === 'cancel';
    ended.forEach(({ decision, index }, position) => {
      const goesOnIn = (blocks: Shown[]) => (old: Shown) =>
        blocks
          .filter(isLiveAt(time))
          .some((block) => isOf(old)(block) && (block.facts.onset ?? 0) < (old.facts.until ?? Infinity));
      const { wanted, unwanted } = outlooks[position];
      const hasWords = decision.shown.some(({ facts }) => !facts.ending?.isStale);
      // A cancellation says only that this one alert is withdrawn, which stays true.
      if (decision.reason === 'withdrawn' && (hasWords || isCancel)) return;
      if (!hasWords && decision.over.every(goesOnIn(wanted))) verdicts[index].decision = { change: 'lapsed' };
      else if (decision.over.some(goesOnIn([...wanted, ...unwanted]))) decision.reason = 'replaced';
    });
  }

  private async pastsOf(cases: Case[]): Promise<Map<Case, Past>> {
    const warned = cases.flatMap((one) =>
      one.standing && !one.standing.isOver ? { one, ...one.standing } : [],
    );
    const pasts = new Map<Case, Past>();
    if (warned.length === 0) return pasts;
    const variants = await this.sources.messages.variantsOf(warned.map(({ messageId }) => messageId));
    for (const [shownId, alike] of grouped(
      warned,
      ({ shownId }) => shownId,
      (entry) => entry,
    )) {
      const outlooks = await this.outlooksOf(shownId);
      const { content } = outlooks?.alert.notification ?? {};
      if (content?.followup?.kind === 'cancel') continue;
      const befores =
        outlooks &&
        (await outlooksFor(
          outlooks,
          alike.map(({ one }) => one),
        ));
      alike.forEach(({ one, messageId, covered }, index) => {
        const variant = variants.get(messageId);
        const told = (variant && outlooks?.warningsAmong(variant.elements)) ?? [];
        const unknown = {
          matched: { element: 0 },
          facts: unknownFacts({ ...this.alert.notification, expiresAt: null }),
        };
        // An earlier release sent an Update even to those whom it left out.
        const before = covered ? befores?.[index] : undefined;
        pasts.set(
          one,
          told.length > 0 ? { told, before, variant, alert: outlooks?.alert } : { told: [unknown] },
        );
      });
    }
    return pasts;
  }

  private ownOutlooks(): Promise<Outlooks> {
    return (this.own ??= Outlooks.of(this.alert, this.sources.preparer, this.snapshot));
  }

  /** Undefined if it has been deleted. */
  private outlooksOf(id: string): Promise<Outlooks | undefined> {
    if (id === this.alert.notification.id) return this.ownOutlooks();
    const outlooks = this.others.get(id) ?? this.load(id);
    this.others.set(id, outlooks);
    return outlooks;
  }

  private async load(id: string): Promise<Outlooks | undefined> {
    const { preparer, notifications } = this.sources;
    const notification = await notifications.find(id, this.snapshot);
    if (!notification) return undefined;
    const { topicId } = this.alert.notification;
    return Outlooks.of(
      await preparer.prepare({ ...notification, topicId }, this.snapshot),
      preparer,
      this.snapshot,
    );
  }
}
