import { Injectable, Logger } from '@nestjs/common';
import { OperatorsRepository } from '../../auth/operators.repository';
import { Settings } from '../../platform/config/settings';
import { Database } from '../../platform/database/database';
import { messageOf } from '../../platform/errors/caught';
import { OperatorLinks } from '../sign-in/operator-links';
import { type Step, STEPS, type StepView } from './setup.dto';
import { SetupRepository } from './setup.repository';

export interface MissingAdmin {
  /** Only for an installation that has not been used. */
  link?: string;
}

@Injectable()
export class SetupService {
  private readonly logger = new Logger(SetupService.name);

  constructor(
    private readonly database: Database,
    private readonly repository: SetupRepository,
    private readonly operators: OperatorsRepository,
    private readonly links: OperatorLinks,
    private readonly settings: Settings,
  ) {}

  async checklist(): Promise<StepView[]> {
    const { organisationName, smtpUrl, environment } = this.settings;
    const done: Record<Step, boolean> = {
      ...(await this.repository.steps()),
      organisation: organisationName !== undefined,
      publicUrl: Boolean(environment.PUBLIC_URL?.trim()),
      mail: smtpUrl !== undefined,
      alarms: Boolean(environment.OPERATOR_EMAIL?.trim()),
    };
    return STEPS.map((step) => ({ step, done: done[step] }));
  }

  /**
   * For the start to print. Logs are often read by more people than the admin token is, so an installation that
   * holds anything gets no link.
   */
  async missingAdmin(): Promise<MissingAdmin | undefined> {
    try {
      if (this.settings.role === 'worker' || (await this.operators.hasAdmin())) return undefined;
      return (await this.repository.isUnused())
        ? { link: (await this.links.make(this.database, null)).url }
        : {};
    } catch (error) {
      this.logger.warn(`Cannot make the first admin's link: ${messageOf(error)}`);
      return {};
    }
  }
}
