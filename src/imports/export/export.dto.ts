import { Choice, Prose, Text } from '../../platform/input/fields';
import { LIMITS } from '../../platform/limits';

export const MEDIA_TYPES = {
  csv: 'text/csv',
  xlsx: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
};
export type ExportFormat = keyof typeof MEDIA_TYPES;

export class ExportQuery {
  @Choice('By default what `Accept` asks for, or else CSV.', Object.keys(MEDIA_TYPES), { optional: true })
  format?: ExportFormat;

  @Text('Only the members of this group.', { optional: true })
  group?: string;

  @Text('Only the consumer of this username.', { optional: true })
  username?: string;

  @Prose('Only those whom this search finds.', { optional: true, maxLength: LIMITS.nameLength })
  q?: string;
}
