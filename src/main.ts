import { startApp } from 'purlin';
import { AppModule } from './app.module.js';

await startApp(AppModule);
