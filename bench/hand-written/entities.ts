import { Column, Entity, JoinColumn, ManyToOne, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';

@Entity('categories')
export class Category {
  @PrimaryGeneratedColumn() id!: number;
  @Column() name!: string;
}

@Entity('products')
export class Product {
  @PrimaryGeneratedColumn() id!: number;
  @Column() name!: string;
  @Column('decimal') price!: string;
  @Column() stock!: number;
  @Column() active!: boolean;
  @Column('date', { nullable: true }) released?: string;
  @Column() status!: string;
  @Column('text', { nullable: true }) contact?: string;
  @Column('text', { nullable: true }) description?: string;
  @ManyToOne(() => Category) @JoinColumn({ name: 'category_id' }) category!: Category;
}

@Entity('purlin_tickets')
export class Ticket {
  @PrimaryColumn() id!: string;
  @Column() account!: string;
  @Column('bigint', { name: 'expires_at' }) expiresAt!: number;
}

@Entity('user_accounts')
export class Account {
  @PrimaryGeneratedColumn() id!: number;
  @Column() email!: string;
  @Column() disabled!: boolean;
}
