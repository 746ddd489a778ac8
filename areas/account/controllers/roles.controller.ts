import { Controller, Get } from '@nestjs/common';
import { Accounts, Authorize, view } from 'purlin';

@Authorize({ roles: ['Admin'] })
@Controller('roles')
export class RolesController {
  constructor(private readonly accounts: Accounts) {}

  @Get()
  async index() {
    return view(await this.accounts.roles(), { data: { access: this.accounts.access() } });
  }
}
