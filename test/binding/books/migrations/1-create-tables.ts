export { up } from '../../../stores/books/migrations/1-create-tables.js';
