import type { Locator, Page } from 'playwright-core';
import { Accounts } from 'purlin';
import type { TestApp } from 'purlin/testing';

export const MANAGER = { email: 'manager@example.com', password: 'a long made-up password' };

export const link = (scope: Page | Locator, name: string) => scope.getByRole('link', { name, exact: true });
export const button = (scope: Page | Locator, name: string) =>
  scope.getByRole('button', { name, exact: true });

export function addManager(app: TestApp) {
  return app.get(Accounts).add({ ...MANAGER, roles: 'Manager, Admin' });
}

/** Through the sign-in page, which `path` leads to. */
export async function signIn(page: Page, path: string) {
  await page.goto(path);
  await page.getByLabel('Email').fill(MANAGER.email);
  await page.getByLabel('Password').fill(MANAGER.password);
  await button(page.locator('main'), 'Sign in').click();
  await page.waitForURL(`**${path}`);
}
