import { Body, Controller, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Audited } from '../../audit/audited';
import { Allow } from '../../auth/allow';
import { Describe } from '../../platform/http/describe';
import { Id } from '../../platform/http/input.pipe';
import { CHANNEL_LIMITS } from '../limits';
import { WebhookInput, WebhookSecretView } from './webhook-secret.dto';
import { WebhookSecretService } from './webhook-secret.service';

@ApiTags('Consumers')
@Controller('consumers/:consumerId/addresses/secret')
export class WebhookSecretController {
  constructor(private readonly secrets: WebhookSecretService) {}

  @Post()
  @Allow('service', 'consumer')
  @Audited('key.create', ({ consumerId }) => ({ type: 'consumer', id: consumerId }))
  @Describe('Give a webhook a new signing secret', {
    body: WebhookSecretView,
    notes: `For ${CHANNEL_LIMITS.formerSecretHours} hours, calls are also signed with the one before.`,
  })
  renew(@Id('consumer') id: string, @Body() input: WebhookInput): Promise<WebhookSecretView> {
    return this.secrets.renew(id, input);
  }
}
