import { Injectable } from '@nestjs/common';
import express, { type Express, type NextFunction, type Request, type Response } from 'express';
import { BodyReader } from '../http/body-reader.js';
import { isSafeMethod } from '../http/caller.js';
import { queryStringOf } from '../http/request-values.js';
import { SecurityHeaders } from '../http/security-headers.js';
import { isNestsOwn } from '../pipeline/plain-actions.js';
import { titleOf, type Action } from '../routing/action.js';
import { PathPattern } from '../routing/path-pattern.js';
import { oldPaths } from '../routing/route-decorators.js';
import { RouteMatcher } from '../routing/route-matcher.js';
import { RouteTable } from '../routing/route-table.js';
import { Urls, withQuery, type RouteValues } from '../routing/urls.js';
import { PurlinError } from '../support/errors.js';
import { Assets, ASSETS_PATH } from '../views/assets.js';

/** What happens to a request before Nest routes it. */
@Injectable()
export class FrontDoor {
  constructor(
    private readonly routes: RouteTable,
    private readonly matcher: RouteMatcher,
    private readonly urls: Urls,
    private readonly bodies: BodyReader,
    private readonly assets: Assets,
    private readonly headers: SecurityHeaders,
  ) {}

  /** Must come ahead of Nest's own parsers, which then find these bodies read. */
  readBodies(server: Express): void {
    server.use((request: Request, response: Response, next: NextFunction) => {
      const action = isSafeMethod(request) ? undefined : this.matcher.actionFor(request);
      if (action && !isNestsOwn(action)) this.bodies.read(request, response, next);
      else next();
    });
  }

  open(server: Express): void {
    const setHeaders = (response: object): void => this.headers.applyTo(response as Response);
    for (const folder of this.assets.folders) {
      server.use(
        this.urls.basePath + ASSETS_PATH,
        express.static(folder, { index: false, redirect: false, setHeaders }),
      );
    }
    for (const action of this.routes.actions) {
      for (const { value: paths } of oldPaths.allFor(action))
        paths.forEach((path) => this.redirect(server, path, action));
    }
    for (const area of this.routes.areas) {
      const action = this.routes.defaultOf(area);
      if (action) this.answerAt(server, area.prefix || '/', action);
    }
  }

  private answerAt(server: Express, prefix: string, action: Action): void {
    server.get(this.urls.basePath + prefix, (request, _response, next) => {
      const values = request.params as RouteValues;
      if (!this.matcher.actionFor(request) && this.urls.canBuild(action, values)) {
        request.url = withQuery(this.urls.to(action, values), queryStringOf(request));
      }
      next();
    });
  }

  private redirect(server: Express, oldPath: string, action: Action): void {
    const { names, requiredNames } = new PathPattern(oldPath);
    if (!this.urls.canBuild(action, Object.fromEntries(requiredNames.map((name) => [name, name])))) {
      throw new PurlinError(
        `@RedirectPermanent('${oldPath}') lacks a route value that ${titleOf(action)} (${action.paths[0]}) needs.`,
      );
    }
    // For any method: a form's old URL is posted to as well as read.
    server.all(this.urls.basePath + oldPath, (request, response, next) => {
      const live = this.matcher.actionFor(request);
      // A pattern must not take URLs from an action of today; a fixed path must not be read as somebody's :id.
      if (live && (names.length > 0 || live.paths.includes(oldPath))) return next();
      const url = withQuery(this.urls.to(action, request.params as RouteValues), queryStringOf(request));
      this.headers.applyTo(response);
      response
        .status(isSafeMethod(request) ? 301 : 308)
        .location(url)
        .end();
    });
  }
}
