import { Module } from '@nestjs/common';
import { APP_GUARD, APP_INTERCEPTOR } from '@nestjs/core';
import { PassportModule } from '@nestjs/passport';
import { TypeOrmModule } from '@nestjs/typeorm';
import { AccessGuard } from './access.guard';
import { ALLOWANCES, CallerRates } from './caller-rates';
import { ConcealedAddresses } from './concealed-addresses.interceptor';
import { OperatorTokensRepository } from './operator-tokens.repository';
import { OperatorEntity, OperatorTokenEntity } from './operator.entity';
import { OperatorsRepository } from './operators.repository';
import { ProducerEntity, ProducerKeyEntity } from './producer.entity';
import { HmacSha256Strategy } from './signatures/hmac-sha256.strategy';
import { moxieSettings } from './signatures/moxie-settings';
import { MoxieStrategy } from './signatures/moxie.strategy';
import { PassportHmacStrategy } from './signatures/passport-hmac.strategy';
import { SignatureVerifier } from './signatures/signature-verifier';
import { SignatureGuard } from './signatures/signature.guard';
import { SignaturesRepository } from './signatures/signatures.repository';
import { UsedSignatureEntity } from './signatures/used-signature.entity';
import { TokenEntity } from './token.entity';
import { TokensService } from './tokens.service';
import { UnsubscribeLinks } from './unsubscribe-links';

@Module({
  imports: [
    PassportModule.register({ session: false }),
    TypeOrmModule.forFeature([
      TokenEntity,
      OperatorEntity,
      OperatorTokenEntity,
      ProducerEntity,
      ProducerKeyEntity,
      UsedSignatureEntity,
    ]),
  ],
  providers: [
    { provide: APP_GUARD, useClass: AccessGuard },
    { provide: APP_INTERCEPTOR, useClass: ConcealedAddresses },
    ALLOWANCES,
    CallerRates,
    TokensService,
    OperatorsRepository,
    OperatorTokensRepository,
    UnsubscribeLinks,
    SignatureGuard,
    SignatureVerifier,
    SignaturesRepository,
    HmacSha256Strategy,
    moxieSettings,
    MoxieStrategy,
    PassportHmacStrategy,
  ],
  exports: [TokensService, OperatorsRepository, OperatorTokensRepository, UnsubscribeLinks],
})
export class AuthModule {}
