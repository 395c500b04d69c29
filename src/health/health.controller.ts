import { Controller, Get } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Allow } from '../auth/allow';
import { Settings } from '../platform/config/settings';
import { DatabaseHealth } from '../platform/database/database-health';
import { Describe } from '../platform/http/describe';
import { Choice } from '../platform/input/fields';
import { RedisHealth } from '../platform/queue/redis-health';

class LivenessView {
  @Choice('Always `ok`.', ['ok'], { example: 'ok' })
  status!: 'ok';
}

class ReadinessView extends LivenessView {
  @Choice('`up` if Redis takes jobs. Work goes on in-process without it.', ['up', 'down', 'none'], {
    example: 'up',
  })
  redis!: 'up' | 'down' | 'none';
}

@ApiTags('Health')
@Controller('health')
export class HealthController {
  constructor(
    private readonly database: DatabaseHealth,
    private readonly redis: RedisHealth,
    private readonly settings: Settings,
  ) {}

  @Get('live')
  @Allow('anyone')
  @Describe('Tell that the process runs', { body: LivenessView })
  live(): LivenessView {
    return { status: 'ok' };
  }

  @Get('ready')
  @Allow('anyone')
  @Describe('Tell that the database takes writes; 503 with the cause if not', { body: ReadinessView })
  async ready(): Promise<ReadinessView> {
    await this.database.assertReady();
    if (!this.settings.redisUrl) return { status: 'ok', redis: 'none' };
    return { status: 'ok', redis: this.redis.isUp ? 'up' : 'down' };
  }
}
