import { buffer } from 'node:stream/consumers';
import { ModulesContainer } from '@nestjs/core';
import { kebabCase } from 'change-case';
import { Files } from '../files/files.js';
import { sniff } from '../files/sniff.js';
import { StoredFile } from '../model/stored-file.js';
import { PdfDocument } from '../pdf/pdf.js';
import type { UnsetDocument } from '../pdf/press.js';
import { Printer } from '../pdf/printer.js';
import { areaOf } from '../routing/area.js';
import { requireOrigin } from '../routing/origin.js';
import type { Services } from '../support/services.js';
import { Assets } from '../views/assets.js';
import { StandalonePage, type EmbeddedPicture } from '../views/standalone-page.js';
import { accentOnWhite } from '../views/theme/accent.js';
import type { ComposedMail } from './mailable.js';
import type { MailAttachment } from './mailer.js';
import type { Draft } from './message.js';
import { textFromHtml, textFromView } from './plain-text.js';

const LAYOUT = '_mail';
const LOCAL_LINK = /(<(?:a|img)\s(?:[^<>]*?\s)?(?:href|src)=["'])(?=\/(?!\/))/g;

export async function draftOf(services: Services, mailable: object, composed: ComposedMail): Promise<Draft> {
  const {
    view = kebabCase(mailable.constructor.name.replace(/(?<=.)Mail$/, '')),
    model,
    data,
    attachments = [],
    ...envelope
  } = composed;
  const module = [...services.get(ModulesContainer).values()].find(({ providers }) =>
    [...providers.values()].some(({ instance }) => instance === mailable),
  );
  const area = module && areaOf(module.metatype);
  const name = view.startsWith('~/') ? view : `~/${area ? `areas/${area.name}/` : ''}views/mail/${view}`;
  const origin = (): string => requireOrigin(services);
  const page = new StandalonePage(services, { area }, { layout: LAYOUT, origin });
  const variables = {
    title: envelope.subject,
    accent: accentOnWhite(services.get(Assets).theme.accent),
    ...data,
  };

  const html = (await page.render(name, model, variables)).replace(LOCAL_LINK, (start) => start + origin());
  const text = page.has(`${name}.text`)
    ? textFromView(await page.render(`${name}.text`, model, variables, false))
    : textFromHtml(html);
  const parts = [];
  for (const each of attachments) if (each) parts.push(await attachmentOf(services, each));
  for (const [address, picture] of await page.picturesIn(html)) parts.push(await inlineOf(address, picture));
  return { ...envelope, html, text, attachments: parts };
}

async function attachmentOf(
  services: Services,
  given: PdfDocument | StoredFile | MailAttachment,
): Promise<MailAttachment | UnsetDocument> {
  if (given instanceof PdfDocument)
    return (await services.get(Printer).press()).write(given.model, given.options);
  if (!(given instanceof StoredFile)) return given;
  return { name: given.name, type: given.type, bytes: await buffer(await services.get(Files).read(given)) };
}

async function inlineOf(address: string, { bytes, isSvg }: EmbeddedPicture): Promise<MailAttachment> {
  const { type, extensions } = isSvg ? { type: 'image/svg+xml', extensions: ['svg'] } : await sniff(bytes);
  return { name: `picture.${extensions[0]}`, type, bytes, contentId: address.replace('cid:', '') };
}
