import { MESSAGE_TYPE } from '../../matching/expression/compile';
import type { Box } from '../../matching/geometry/box';
import type { Shape } from '../../matching/geometry/shape';
import type { MatchedElement } from '../../matching/matcher';
import type { AlertPlace } from '../../matching/places';
import type { Subscriber } from '../../notifications/audience/candidates.repository';
import type { AlertPreparer, PreparedAlert } from '../../notifications/audience/prepared-alert';
import { Plot, SubscriberSearch } from '../../notifications/audience/subscriber-search';
import type { Notification } from '../../notifications/notification.entity';
import type { BlockFacts } from '../../notifications/warning';
import type { Transaction } from '../../platform/database/session';
import { grouped } from '../../platform/text/grouped';
import { inSlices, mapInSteps } from '../../platform/time/steps';
import { ANY_HAZARD, Outlook, Seen, Shown } from './decide';

/** Someone's terms. A listed address has no subscription, and all of it concerns them. */
export type Reader = Pick<Subscriber, 'expression' | 'features' | 'language' | 'hasAreas'> & {
  subscriptionId?: string;
};

export const NOTHING: Outlook = { wanted: [], unwanted: [], ends: [] };

/** For a message that has no facts: a remark on an expired warning, or one stored by an earlier release. */
export function unknownFacts({ expiresAt, rank }: Pick<Notification, 'expiresAt' | 'rank'>): BlockFacts {
  const until = expiresAt?.getTime();
  return { hazard: ANY_HAZARD, isCoded: false, part: 0, sent: 0, level: '', isUrgent: rank === 0, until };
}

function nameOf({ code, box }: AlertPlace): string {
  return code ?? String(box);
}

function isPoint(box?: Box): boolean {
  return box !== undefined && box[0] === box[2] && box[1] === box[3];
}

/** Holds one notification of a warning against people's subscriptions. */
export class Outlooks {
  private readonly search: SubscriberSearch;
  private readonly blocks: BlockFacts[];
  /** By element, for those who have no areas. */
  private readonly allPlaces: Map<number, string[]>;

  private constructor(
    readonly alert: PreparedAlert,
    snapshot: Transaction,
    private readonly exceptions: Map<number, Shape[]>,
  ) {
    const { notification, places } = alert;
    const { warning, infoElements } = notification.content;
    this.search = new SubscriberSearch(alert, snapshot);
    this.blocks = warning?.blocks ?? infoElements.map(() => unknownFacts(notification));
    const byElement = grouped(
      places.all,
      ({ element }) => element,
      (place) => place,
    );
    this.allPlaces = new Map(
      [...byElement].map(([element, all]) => [
        element,
        (all.some(({ code }) => code) ? all.filter(({ code }) => code) : all).map(nameOf),
      ]),
    );
  }

  static async of(alert: PreparedAlert, preparer: AlertPreparer, snapshot: Transaction): Promise<Outlooks> {
    const { notification } = alert;
    const infoElements = notification.content.warning?.blocks.map(({ except }) => ({ areas: except })) ?? [];
    if (!infoElements.some(({ areas }) => areas)) return new Outlooks(alert, snapshot, new Map());
    const { places } = await preparer.prepare(
      { ...notification, content: { commonPayload: {}, infoElements } },
      snapshot,
    );
    const shaped = places.all.flatMap(({ element, shape }) => (shape ? { element, shape } : []));
    return new Outlooks(
      alert,
      snapshot,
      grouped(
        shaped,
        ({ element }) => element,
        ({ shape }) => shape,
      ),
    );
  }

  /** The warnings among these elements. None holds for longer than its notification. */
  warningsAmong(elements: MatchedElement[]): Shown[] {
    const expiry = this.alert.notification.expiresAt?.getTime() ?? Infinity;
    return elements.flatMap((matched) => {
      const facts = this.blocks.at(matched.element);
      if (!facts || facts.ending) return [];
      return { matched, facts: (facts.until ?? Infinity) > expiry ? { ...facts, until: expiry } : facts };
    });
  }

  /** In the order of `readers`. */
  async for(readers: Reader[]): Promise<Outlook[]> {
    const plots = await this.search.plotsOf(
      readers.flatMap((one) => (one.hasAreas ? (one.subscriptionId ?? []) : [])),
    );
    return inSlices(
      mapInSteps(readers, (reader) =>
        this.outlookOf(reader, reader.hasAreas ? (plots.get(reader.subscriptionId ?? '') ?? []) : undefined),
      ),
    );
  }

  private outlookOf({ expression, features, language, subscriptionId }: Reader, given?: Plot[]): Outlook {
    if (this.blocks.length === 0) return NOTHING;
    const { matcher, notification } = this.alert;
    const plots = given?.map((plot) => this.withoutExceptions(plot));
    const touched = plots?.flatMap(({ places }) => places);
    const anyType = [{ name: MESSAGE_TYPE.name, value: notification.messageType }];
    const inArea = matcher.decide({ expression: null, features: anyType, touched }).matched;
    const matched = subscriptionId ? matcher.decide({ expression, features, touched }).matched : inArea;
    const wanted = new Set(matched.map(({ element }) => element));

    const seen = (all: MatchedElement[]): Seen[] =>
      [
        ...grouped(
          all,
          ({ element }) => this.blocks[element].part,
          (one) => one,
        ).values(),
      ]
        .flatMap((part) => this.alert.inLanguage(part, language))
        .map((one) => this.seen(one, plots));
    const warnings = inArea.filter(({ element }) => !this.blocks[element].ending);
    const everywhere = this.blocks.flatMap(({ ending }, element) =>
      ending?.isEverywhere ? { element } : [],
    );
    return {
      wanted: seen(warnings.filter(({ element }) => wanted.has(element))),
      unwanted: seen(warnings.filter(({ element }) => !wanted.has(element))),
      ends: seen([
        ...inArea.filter(({ element }) => this.blocks[element].ending?.isEverywhere === false),
        ...everywhere,
      ]),
    };
  }

  /** Only an area that lies wholly where a block has ended is out of it. */
  private withoutExceptions(plot: Plot): Plot {
    if (this.exceptions.size === 0) return plot;
    const isOut = (element: number): boolean =>
      plot.boxes.every(
        (box) => box && this.exceptions.get(element)?.some((shape) => shape.locate(box) === 'inside'),
      );
    const out = [...new Set(plot.places.map(({ element }) => element))].filter(isOut);
    return { ...plot, places: plot.places.filter(({ element }) => !out.includes(element)) };
  }

  /** A polygon is redrawn with each reissue, and a point is covered or not. So only codes tell how much of an area is. */
  private seen(matched: MatchedElement, plots?: Plot[]): Seen {
    const facts = this.blocks[matched.element];
    if (!plots) {
      const places = this.allPlaces.get(matched.element) ?? [];
      return { matched, facts, places, coverage: places };
    }
    const seen: Seen = { matched, facts, places: [], coverage: [] };
    for (const { index, boxes, places } of plots) {
      for (const place of places.filter(({ element }) => element === matched.element)) {
        seen.places.push(nameOf(place));
        seen.coverage.push(String(index));
        if (!place.hasGeometry && !boxes.every(isPoint)) seen.coverage.push(`${index} ${nameOf(place)}`);
      }
    }
    return seen;
  }
}
