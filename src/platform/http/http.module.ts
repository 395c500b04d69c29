import { Global, Module } from '@nestjs/common';
import { APP_FILTER, APP_INTERCEPTOR, APP_PIPE } from '@nestjs/core';
import { AnswerInterceptor } from './answer.interceptor';
import { BodyTurns } from './body-turns';
import { InputInterceptor } from './input.interceptor';
import { InputPipe } from './input.pipe';
import { JsonLogger } from './logging';
import { ProblemFilter } from './problem.filter';

@Global()
@Module({
  providers: [
    BodyTurns,
    JsonLogger,
    { provide: APP_FILTER, useClass: ProblemFilter },
    { provide: APP_INTERCEPTOR, useClass: InputInterceptor },
    { provide: APP_INTERCEPTOR, useClass: AnswerInterceptor },
    { provide: APP_PIPE, useClass: InputPipe },
  ],
  exports: [BodyTurns],
})
export class HttpModule {}
