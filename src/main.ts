import { startApp } from 'purlin';
import { Seeder } from '../areas/home/seed/seeder.js';
import { AppModule } from './app.module.js';

await startApp(AppModule, async (app) => {
  await app.init();
  const users = await app.get(Seeder).fillIfNew();
  if (users.length > 0)
    console.log('Added made-up records, and these users. The passwords are shown only now.');
  for (const { email, password } of users) console.log(`  ${email}  password: ${password}`);
});
