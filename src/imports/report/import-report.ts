import { shortened } from '../../platform/input/standard-fields';
import { LIMITS } from '../../platform/limits';
import type { ImportView, PersonChangesView, RowErrorView } from '../import.dto';
import type { Decision } from '../merging/decide';
import type { Plan } from '../merging/plan';
import { changeView } from './change-view';
import { FirstRows } from './first-rows';
import type { RowWarning } from './row-warnings';

/** So that a warning which every row has leaves room for the others. */
const MOST_WARNINGS_OF_A_KIND = 10;

/** Adds up what an import does, in a fixed amount of memory. */
export class ImportReport {
  private readonly counts = { created: 0, updated: 0, unchanged: 0, kept: 0, removed: 0 };
  private readonly errors = new FirstRows<RowErrorView>(LIMITS.importErrors);
  private readonly rowWarnings = new Map<string, FirstRows<{ row: number; text: string }>>();
  private readonly changes?: FirstRows<PersonChangesView>;

  constructor(
    private readonly warnings: string[],
    private readonly topicNames: Map<string, string>,
    listsChanges: boolean,
  ) {
    if (listsChanges) this.changes = new FirstRows(LIMITS.importChanges);
  }

  warn(warning: string): void {
    this.warnings.push(warning);
  }

  warnOfRow({ kind, row, text }: RowWarning): void {
    const known = this.rowWarnings.get(kind) ?? new FirstRows(MOST_WARNINGS_OF_A_KIND);
    this.rowWarnings.set(kind, known);
    known.add(row, () => ({ row, text }));
  }

  add({ group, errors, person }: Decision): void {
    const { counts } = this;
    for (const error of errors) this.errors.add(error.row, () => error);
    if (!person) {
      if (errors.length === 0) counts.kept++;
      return;
    }
    const { plan, isNew } = person;
    counts[isNew ? 'created' : 'updated']++;
    if (plan.changes.some(({ kept }) => kept)) counts.kept++;
    if (plan.changes.length === 0) counts.unchanged++;
    else if (isNew) this.list(plan, 'create', group.rows[0].row);
    else this.list(plan, plan.changes.every(({ kept }) => kept) ? 'keep' : 'update', group.rows[0].row);
  }

  addRemoved(plan: Plan): void {
    this.counts.removed++;
    if (plan.changes.some(({ kept }) => kept)) this.counts.kept++;
    this.list(plan, 'remove');
  }

  view(columns: ImportView['columns']): ImportView {
    const byRow = [...this.rowWarnings.values()].flatMap((warnings) => {
      const kept = warnings.kept();
      const shown = [...new Set(kept.map(({ row, text }) => `Row ${row}: ${text}`))];
      const more = warnings.count - kept.length;
      return more > 0 ? [...shown, `… and ${more} more like the last`] : shown;
    });
    return {
      ...this.counts,
      refused: this.errors.count,
      errors: this.errors.kept(),
      warnings: shortened([...this.warnings, ...byRow]),
      columns,
      changes: this.changes?.kept(),
    };
  }

  private list({ stored, changes }: Plan, action: PersonChangesView['action'], row?: number): void {
    this.changes?.add(row, () => ({
      row,
      username: stored.consumer.username,
      action,
      changes: changes.map((change) =>
        changeView(action === 'create' && !change.kept ? { ...change, from: null } : change, this.topicNames),
      ),
    }));
  }
}
