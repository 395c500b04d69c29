import type { Recipient } from '../../notifications/audience/recipient';
import { termsOf } from '../../notifications/warning';
import type { News } from '../../rendering/bulletin';
import { titlesOf } from '../../rendering/news';
import type { Standing } from '../standings.repository';
import type { Verdict } from './warning-judge';

const MOST_TITLES = 10;

/** What was over in a message that may not have reached them is said again. */
function overOf({ decision, past }: Verdict, standing?: Standing): string[] | undefined {
  const { alert, variant } = past;
  const over = 'over' in decision ? decision.over.map(({ matched }) => matched) : [];
  const isUnsaid = standing && !standing.isUpToDate && standing.mayKnow && decision.change === 'changed';
  const titles = [
    ...(alert && variant ? titlesOf(alert.bulletin, over, variant.language) : []),
    ...((isUnsaid && variant?.news?.over) || []),
  ];
  return titles.length > 0 ? [...new Set(titles)].slice(0, MOST_TITLES) : undefined;
}

/** The part of a recipient that a verdict gives. Undefined if they are to get nothing. A remark is news to all. */
export function wordsFor(
  verdict: Verdict,
  standing: Standing | undefined,
  isRemark: boolean,
): Pick<Recipient, 'elements' | 'news' | 'covered' | 'priority' | 'unchangedSince'> | undefined {
  const { decision, past } = verdict;
  if (!('shown' in decision)) return undefined;
  const elements = decision.shown.map(({ matched }) => matched).sort((a, b) => a.element - b.element);
  const over = overOf(verdict, standing);
  if (decision.change === 'ended') {
    const { priority } = termsOf(decision.over.map(({ facts }) => facts));
    return { elements, covered: false, priority, news: { change: 'ended', reason: decision.reason, over } };
  }
  if (decision.change === 'unchanged' && !isRemark)
    return {
      elements,
      covered: true,
      news: past.variant?.news ?? { change: 'new' },
      unchangedSince: standing?.newsId,
    };
  const news: News = {
    change: decision.change === 'new' ? 'new' : 'changed',
    over,
    isNarrowed: decision.isNarrowed || undefined,
  };
  return { elements, covered: true, news };
}
