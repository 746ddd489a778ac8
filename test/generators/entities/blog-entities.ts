const TYPEORM = (names: string) => `import { ${names} } from 'typeorm';`;

/** Entities as a Nest app without Purlin has them. Some column types are PostgreSQL's, which must run on SQLite too. */
export const blogEntities = {
  'src/common/base.entity.ts': `${TYPEORM('BaseEntity, CreateDateColumn, DeleteDateColumn, PrimaryGeneratedColumn, UpdateDateColumn, VersionColumn')}

export abstract class Audited extends BaseEntity {
  @PrimaryGeneratedColumn('uuid') id!: string;
  @CreateDateColumn() createdAt!: Date;
  @UpdateDateColumn() updatedAt!: Date;
  @DeleteDateColumn() deletedAt?: Date | null;
  @VersionColumn() version!: number;
}
`,
  'src/common/index.ts': `export * from './base.entity.js';
export * from './status.js';
`,
  'src/common/status.ts': `export enum Status { Draft = 'draft', InReview = 'in_review', Live = 'live' }
`,
  'src/common/snake-naming.ts': `${TYPEORM('DefaultNamingStrategy')}

const snake = (name: string) => name.replace(/(?<=[a-z])[A-Z]/g, '_$&').toLowerCase();

export class SnakeNaming extends DefaultNamingStrategy {
  override tableName(type: string, given?: string) { return given ?? \`blog_\${snake(type)}\`; }
  override columnName(property: string, given: string | undefined, prefixes: string[]) {
    return snake([...prefixes, given ?? property].join('_'));
  }
  override joinColumnName(relation: string, column: string) { return snake(\`\${relation}_\${column}\`); }
}
`,
  'src/authors/author.entity.ts': `import { IsEmail } from 'class-validator';
${TYPEORM('BeforeInsert, BeforeUpdate, Column, Entity, Index, OneToMany, type Relation')}
import { Audited } from '#common/index.js';
import { Post } from '../posts/post.entity.js';

export class Address {
  @Column({ length: 40 }) city!: string;
  @Column({ type: 'varchar', nullable: true }) postCode!: string | null;
}

@Entity('authors')
export class Author extends Audited {
  @Column({ length: 60 }) displayName!: string;
  @Index({ unique: true }) @IsEmail() @Column() email!: string;
  @Column({ select: false }) password!: string;
  @Column(() => Address) address!: Address;
  @OneToMany(() => Post, (post) => post.author) posts!: Relation<Post>[];

  @BeforeInsert()
  @BeforeUpdate()
  hashPassword() {
    if (this.password) this.password = \`hashed:\${this.password}\`;
  }
}
`,
  'src/posts/post.entity.ts': `${TYPEORM('AfterLoad, Column, Entity, JoinColumn, JoinTable, ManyToMany, ManyToOne, type Relation')}
import { Audited, Status } from '#common/index.js';
import { Author } from '../authors/author.entity.js';
import { TagEntity } from './tag.entity.js';

const cents = { to: (amount?: number) => amount && Math.round(amount * 100), from: (stored: number) => stored / 100 };

@Entity()
export class Post extends Audited {
  @Column() title!: string;
  @Column('text', { nullable: true }) body!: string | null;
  @Column({ type: 'enum', enum: Status, default: Status.InReview }) status!: Status;
  @Column({ default: true }) allowsComments!: boolean;
  @Column({ type: 'integer', transformer: cents }) price!: number;
  @Column({ type: 'decimal', precision: 5, scale: 2, nullable: true }) rating!: string | null;
  @Column({ type: 'timestamptz', nullable: true }) publishedAt!: Date | null;
  @Column({ type: 'jsonb', nullable: true }) extra!: object | null;
  @Column() authorId!: string;
  @ManyToOne(() => Author, (author) => author.posts) @JoinColumn({ name: 'author_id' }) author!: Relation<Author>;
  @ManyToMany(() => TagEntity, (tag) => tag.posts) @JoinTable() tags!: TagEntity[];

  wasLoaded?: boolean;

  @AfterLoad()
  noteLoad() { this.wasLoaded = true; }
}
`,
  'src/posts/tag.entity.ts': `${TYPEORM('Column, Entity, JoinColumn, ManyToMany, OneToOne, PrimaryGeneratedColumn, type Relation')}
import type { Post } from './post.entity.js';

@Entity()
export class TagEntity {
  @PrimaryGeneratedColumn() tagNumber!: number;
  @Column({ unique: true }) name!: string;
  @OneToOne(() => TagEntity) @JoinColumn() opposite?: Relation<TagEntity> | null;
  @ManyToMany('Post', 'tags') posts!: Post[];

  constructor(values?: Partial<TagEntity>) { Object.assign(this, values); }
}
`,
};

/** A Nest app with a database and JSON routes of its own. */
export const jsonApp = {
  'src/posts/tags.controller.ts': `import { Body, Controller, Get, NotFoundException, Param, ParseIntPipe, Post } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { IsString } from 'class-validator';
import { Repository } from 'typeorm';
import { TagEntity } from './tag.entity.js';

class NewTag { @IsString() name!: string; }

@Controller('api/tags')
export class TagsApi {
  constructor(@InjectRepository(TagEntity) private readonly tags: Repository<TagEntity>) {}

  @Get() all() { return this.tags.find(); }
  @Get('text') text() { return 'plain'; }
  @Get('broken') broken() { throw new Error('on purpose'); }
  @Get(':id') async one(@Param('id', ParseIntPipe) tagNumber: number) {
    const tag = await this.tags.findOneBy({ tagNumber });
    if (!tag) throw new NotFoundException('No such tag');
    return tag;
  }
  @Post() add(@Body() { name }: NewTag) { return this.tags.save({ name }); }
}
`,
  'src/app.module.ts': `import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { Author } from './authors/author.entity.js';
import { SnakeNaming } from './common/snake-naming.js';
import { Post } from './posts/post.entity.js';
import { TagEntity } from './posts/tag.entity.js';
import { TagsApi } from './posts/tags.controller.js';

@Module({
  imports: [
    TypeOrmModule.forRootAsync({
      useFactory: () => ({
        ...(process.env.DATABASE_URL!.startsWith('sqlite:')
          ? { type: 'better-sqlite3', database: process.env.DATABASE_URL!.slice(7) }
          : { type: 'postgres', url: process.env.DATABASE_URL }),
        autoLoadEntities: true,
        synchronize: true,
        namingStrategy: new SnakeNaming(),
      }),
    }),
    TypeOrmModule.forFeature([Author, Post, TagEntity]),
  ],
  controllers: [TagsApi],
})
export class AppModule {}
`,
  'src/main.ts': `import { ValidationPipe } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { AppModule } from './app.module.js';

const app = await NestFactory.create(AppModule);
app.useGlobalPipes(new ValidationPipe({ whitelist: true, transform: true }));
await app.listen(0, '127.0.0.1');
console.log(\`Listening on \${await app.getUrl()}\`);
`,
};
