import { Choice, Flag } from '../../platform/input/fields';

/** In the order in which they are best done. */
export const STEPS = [
  'admin',
  'organisation',
  'publicUrl',
  'mail',
  'topic',
  'people',
  'colleague',
  'warnings',
  'alarms',
] as const;
export type Step = (typeof STEPS)[number];

export class StepView {
  @Choice('What there is to set up.', STEPS)
  step!: Step;

  @Flag('Whether it is set up.')
  done!: boolean;
}
