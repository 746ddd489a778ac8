import { ForbiddenException, Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import type { RequestState } from '../context/request-state.js';
import { digestOf, pooledRandom, randomToken, Signer } from '../http/signer.js';
import { Annotation, type ScopedDecorator } from '../routing/annotation.js';
import { t } from '../support/translate.js';

export const TOKEN_FIELD = '_csrf';
/** Tells one showing of a form from another, so that a repeat of it can be known. */
export const NONCE_FIELD = '_nonce';
const TOKEN_HEADER = 'X-CSRF-Token';
const COOKIE = 'purlin.antiforgery';
const PURPOSE = 'antiforgery/1';
const AUTHOR_PURPOSE = 'form-author/1';
/** A salt is so many random characters, and then the user's mark. assets/purlin/back.js reads it too. */
const RANDOM_LENGTH = 12;
/** A mark is so much of a signature of the user's id, and then the id. */
const PROOF_LENGTH = 16;

export const antiforgeryExemptions = new Annotation<true>();

/** For requests that no browser sends with its cookies, such as a webhook's, which must prove themselves otherwise. */
export function IgnoreAntiforgeryToken(): ScopedDecorator {
  return antiforgeryExemptions.decorator(true);
}

/** A token is a signature over a random cookie and the user, so it needs no session and suits no one else. */
@Injectable()
export class Antiforgery {
  private standIn?: string;
  private readonly marks = new LRUCache<string, string>({
    max: 1000,
    memoMethod: (id) => this.marksOf(id)[0],
  });

  constructor(private readonly signer: Signer) {}

  /** What views write in place of the token. It is filled in on the way out, so a cached page holds nobody's. */
  get placeholder(): string {
    return (this.standIn ??= this.signer.sign('antiforgery-placeholder', ''));
  }

  fillIn(body: string, state: RequestState): string {
    if (!body.includes(this.placeholder)) return body;
    state.sendsToken = true;
    let cookie = state.cookies.get(COOKIE);
    if (!cookie) state.cookies.set(COOKIE, (cookie = randomToken()));
    // A new salt each time, so that compressing the page tells an eavesdropper nothing.
    const salt = pooledRandom(9, 'base64url') + (state.user ? this.marks.memo(String(state.user.id)) : '');
    return body.replaceAll(
      this.placeholder,
      `${salt}.${this.signer.sign(PURPOSE, signedText(salt, cookie, state.user?.id))}`,
    );
  }

  check(state: RequestState): void {
    const cookie = state.cookies.get(COOKIE);
    const token = state.request.get(TOKEN_HEADER) ?? state.body.first(TOKEN_FIELD);
    if (!token) {
      throw new ForbiddenException(
        t("The request has no anti-forgery token. Send the form's {field} field, or its value as {header}.", {
          field: TOKEN_FIELD,
          header: TOKEN_HEADER,
        }),
      );
    }
    const [salt, signature = ''] = token.split('.');
    if (!cookie || !this.signer.verify(PURPOSE, signedText(salt, cookie, state.user?.id), signature)) {
      throw new ForbiddenException(
        t(
          'This form has expired, because the sign-in changed or cookies are blocked. Reload its page and try again.',
        ),
      );
    }
  }

  /** Names whoever sent the request: the user, or a visitor's browser. */
  ownerOf({ user, cookies }: RequestState): string {
    return user ? `user ${user.id}` : `browser ${digestOf(cookies.get(COOKIE) ?? randomToken())}`;
  }

  /** Likewise the user for whom the posted form was drawn. It needs no cookie, as those may have gone with the sign-in. */
  authorOf({ body }: RequestState): string | undefined {
    const mark = body.first(TOKEN_FIELD)?.split('.')[0].slice(RANDOM_LENGTH) ?? '';
    const id = Buffer.from(mark.slice(PROOF_LENGTH), 'base64url').toString();
    return id && this.marksOf(id).map(digestOf).includes(digestOf(mark)) ? `user ${id}` : undefined;
  }

  /** By the present secret, and then by earlier ones. */
  private marksOf(id: string): string[] {
    return this.signer
      .signatures(AUTHOR_PURPOSE, id)
      .map((signature) => signature.slice(0, PROOF_LENGTH) + Buffer.from(id).toString('base64url'));
  }
}

function signedText(salt: string, cookie: string, userId?: string | number): string {
  return JSON.stringify([salt, cookie, userId === undefined ? undefined : String(userId)]);
}
