import { ForbiddenException, Injectable } from '@nestjs/common';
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
/** A salt is so many random characters, and then the user's id. assets/purlin/back.js reads it too. */
const RANDOM_LENGTH = 12;

export const antiforgeryExemptions = new Annotation<true>();

/** For requests that no browser sends with its cookies, such as a webhook's, which must prove themselves otherwise. */
export function IgnoreAntiforgeryToken(): ScopedDecorator {
  return antiforgeryExemptions.decorator(true);
}

/** A token is a signature over a random cookie and the user, so it needs no session and suits no one else. */
@Injectable()
export class Antiforgery {
  private standIn?: string;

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
    const salt =
      pooledRandom(9, 'base64url') +
      (state.user ? Buffer.from(String(state.user.id)).toString('base64url') : '');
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

  /** Likewise the user who was signed in, in this browser, when the posted form was opened. */
  authorOf({ cookies, body }: RequestState): string | undefined {
    const [salt, signature = ''] = body.first(TOKEN_FIELD)?.split('.') ?? [''];
    const id = Buffer.from(salt.slice(RANDOM_LENGTH), 'base64url').toString();
    const isProved =
      id && this.signer.verify(PURPOSE, signedText(salt, cookies.get(COOKIE) ?? '', id), signature);
    return isProved ? `user ${id}` : undefined;
  }
}

function signedText(salt: string, cookie: string, userId?: string | number): string {
  return JSON.stringify([salt, cookie, userId === undefined ? undefined : String(userId)]);
}
