import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { ActionGuards } from '../authorization/action-guards.js';
import { listOf } from '../authorization/authorize.js';
import type { Action } from '../routing/action.js';
import { RouteTable } from '../routing/route-table.js';
import { humanize } from '../support/words.js';
import { AccountRules, distinctRoles, isSameRole } from './account.js';

export interface RoleSummary {
  name: string;
  /** How many accounts hold it and can sign in. */
  holders: number;
  /** The controllers, or single actions, whose `@Authorize` names it. */
  opens: string[];
}

/** A role is no record: it exists because the app's code names it, or because an account holds it. */
@Injectable()
export class Roles {
  constructor(
    private readonly dataSource: DataSource,
    private readonly rules: AccountRules,
    private readonly routes: RouteTable,
    private readonly access: ActionGuards,
  ) {}

  /** Those that the app's code names. */
  get declared(): string[] {
    const demanded = this.routes.actions.flatMap((action) => this.demandedBy(action));
    return distinctRoles([this.rules.adminRole, ...this.rules.roles, ...demanded]);
  }

  async summaries(): Promise<RoleSummary[]> {
    const groups = await this.dataSource
      .createQueryBuilder(this.rules.type, 'account')
      .select('account.roles', 'roles')
      .addSelect('COUNT(CASE WHEN NOT account.disabled THEN account.password END)', 'holders')
      .groupBy('account.roles')
      .getRawMany<{ roles: string | null; holders: number | string }>();
    const names = distinctRoles([...this.declared, ...groups.map(({ roles }) => roles ?? '')]);
    return names
      .sort((one, other) => one.localeCompare(other))
      .map((name) => ({
        name,
        holders: groups
          .filter(({ roles }) => distinctRoles(roles).some((held) => isSameRole(held, name)))
          .reduce((sum, { holders }) => sum + Number(holders), 0),
        opens: this.openedBy(name),
      }));
  }

  private demandedBy(action: Action): string[] {
    return this.access.demandsOf(action).flatMap(({ roles }) => listOf(roles));
  }

  private openedBy(role: string): string[] {
    const namesRole = (action: Action): boolean =>
      this.demandedBy(action).some((name) => isSameRole(name, role));
    const titles = this.routes.actions.filter(namesRole).map(({ controller, controllerName, name }) => {
      const title = humanize(controllerName);
      return this.routes.actionsOf(controller).every(namesRole) ? title : `${title} (${name})`;
    });
    return [...new Set(titles)];
  }
}
