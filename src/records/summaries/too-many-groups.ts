import { HttpException } from '@nestjs/common';
import { currentLimits, pastLimit } from '../../support/limits.js';

export class TooManyGroupsError extends HttpException {
  constructor() {
    const refusal = pastLimit('groups');
    super(refusal.getResponse(), refusal.getStatus());
  }
}

export function checkGroups(count: number): void {
  if (count > currentLimits().groups) throw new TooManyGroupsError();
}
