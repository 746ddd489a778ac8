import { createHash, createHmac, randomBytes } from 'node:crypto';
import { ForbiddenException, Injectable, type NestMiddleware } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { parse } from 'cookie';
import type { NextFunction, Request, Response } from 'express';
import { MoreThan, Repository } from 'typeorm';
import { Account, Ticket } from './entities.js';

const secret = randomBytes(32);
export const sign = (text: string) => createHmac('sha256', secret).update(text).digest('base64url');

/** Finds the signed-in user, and issues and checks the anti-forgery token. */
@Injectable()
export class VisitorMiddleware implements NestMiddleware {
  constructor(
    @InjectRepository(Ticket) private readonly tickets: Repository<Ticket>,
    @InjectRepository(Account) private readonly accounts: Repository<Account>,
  ) {}

  async use(request: Request, response: Response, next: NextFunction) {
    const cookies = parse(request.headers.cookie ?? '');
    const token = cookies['purlin.sign-in'];
    if (token) {
      const id = createHash('sha256').update(token).digest('base64url');
      const ticket = await this.tickets.findOneBy({ id, expiresAt: MoreThan(Date.now()) });
      response.locals.user =
        ticket && (await this.accounts.findOneBy({ id: Number(ticket.account), disabled: false }));
    }
    const visitor = cookies.visitor ?? randomBytes(32).toString('base64url');
    if (!cookies.visitor) response.cookie('visitor', visitor, { httpOnly: true, sameSite: 'lax' });
    response.locals.token = sign(visitor);
    if (request.method === 'POST' && request.body._csrf !== response.locals.token)
      throw new ForbiddenException();
    next();
  }
}
