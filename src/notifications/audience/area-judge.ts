import { LRUCache } from 'lru-cache';
import { boxFromColumns } from '../../geocodes/box-columns';
import { CodeKey } from '../../matching/codes';
import { Effort } from '../../matching/effort';
import { Shape } from '../../matching/geometry/shape';
import { AlertPlace, AlertPlaces, SHAPE_NEEDED } from '../../matching/places';
import { LIMITS } from '../../platform/limits';
import { TimeSlice } from '../../platform/time/time-slice';
import { CandidateArea, CandidatesRepository } from './candidates.repository';
import { outlinesOf } from './outline-loader';

/** A few milliseconds, and a hundred times what a field takes. */
const QUICK_STEPS = 100_000;
const MOST_PLACES_REMEMBERED = 1_000_000;

/** What has been found of one subscription's areas. */
class Finding {
  isPutOff = false;
  private first: AlertPlace[] = [];
  private all?: Set<AlertPlace>;

  constructor(readonly effort: Effort) {}

  get places(): AlertPlace[] {
    return this.all ? [...this.all] : this.first;
  }

  get count(): number {
    return this.all?.size ?? this.first.length;
  }

  add(places: AlertPlace[]): void {
    if (this.first.length === 0) this.first = places;
    else if (places.length > 0) {
      this.all ??= new Set(this.first);
      for (const place of places) this.all.add(place);
    }
  }
}

/** Finds which of an alert's places touch subscribers' areas, loading an outline only where its box does not tell. */
export class AreaJudge {
  /** Thousands subscribe to one region, whose outline is large. */
  private readonly byBareCode = new LRUCache<CodeKey, AlertPlace[]>({
    maxSize: MOST_PLACES_REMEMBERED,
    sizeCalculation: ({ length }) => length + 100,
  });

  constructor(
    private readonly places: AlertPlaces,
    private readonly candidates: CandidatesRepository,
  ) {}

  /**
   * By subscription id. One that nothing touches is left out. Given `putOff`, one that would keep the others
   * waiting is left out too, and its id is added there.
   */
  async touched(areas: CandidateArea[], putOff?: string[]): Promise<Map<string, AlertPlace[]>> {
    const findings = new Map<string, Finding>();
    const findingOf = ({ subscriptionId }: CandidateArea): Finding => {
      let finding = findings.get(subscriptionId);
      if (!finding) {
        finding = new Finding(new Effort(putOff ? QUICK_STEPS : LIMITS.areaSteps));
        findings.set(subscriptionId, finding);
      }
      return finding;
    };
    const isPutOff = (finding: Finding): boolean =>
      putOff !== undefined && (finding.isPutOff || finding.effort.isSpent);

    const slice = new TimeSlice();
    const undecided = new Map<CodeKey | CandidateArea, CandidateArea[]>();
    for (const area of areas) {
      if (slice.isSpent) await slice.next();
      const finding = findingOf(area);
      if (isPutOff(finding) || finding.count === this.places.all.length) continue;
      const outline = bareCodeOf(area) ?? area;
      const verdict = undecided.has(outline) ? SHAPE_NEEDED : this.judge(area, finding);
      if (verdict !== SHAPE_NEEDED) finding.add(verdict);
      else if (!undecided.get(outline)?.push(area)) undecided.set(outline, [area]);
    }

    const needed = [...undecided.values()].map(([first]) => first);
    for await (const outline of outlinesOf(needed, this.candidates)) {
      if (slice.isSpent) await slice.next();
      const { area, isSmall } = outline;
      const [finding, bareCode] = [findingOf(area), bareCodeOf(area)];
      if (!bareCode && !isSmall) finding.isPutOff = true;
      if (!bareCode && isPutOff(finding)) continue;
      const verdict = this.judge(area, finding, await outline.shape());
      if (verdict === SHAPE_NEEDED) throw new Error('An outline did not settle its area.');
      for (const sharing of undecided.get(bareCode ?? area) ?? []) findingOf(sharing).add(verdict);
    }

    const touched = new Map<string, AlertPlace[]>();
    for (const [id, finding] of findings) {
      const { places } = finding;
      if (isPutOff(finding)) putOff?.push(id);
      else if (places.length > 0) touched.set(id, places);
    }
    return touched;
  }

  /** A code's shape is nobody's own, so it is judged once for all, and at nobody's expense. */
  private judge(area: CandidateArea, { effort }: Finding, shape?: Shape): AlertPlace[] | typeof SHAPE_NEEDED {
    const bareCode = bareCodeOf(area);
    const known = bareCode && this.byBareCode.get(bareCode);
    if (known) return known;
    const verdict = this.places.touching(
      { code: area.code ?? undefined, hasGeometry: area.hasGeometry, box: boxFromColumns(area), shape },
      bareCode ? new Effort(LIMITS.areaSteps) : effort,
    );
    if (bareCode && verdict !== SHAPE_NEEDED) this.byBareCode.set(bareCode, verdict);
    return verdict;
  }
}

function bareCodeOf({ code, hasGeometry }: CandidateArea): CodeKey | undefined {
  return hasGeometry ? undefined : (code ?? undefined);
}
