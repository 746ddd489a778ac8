import type { Generated, GeneratorContext } from 'purlin/generators';

// Run it with: purlin generate <%= name %> <Model>
export default function generate({ model, area, slug, render }: GeneratorContext): Generated {
  return {
    files: [render('<%= name %>.ts', `areas/${area}/<%= name %>/${slug}.<%= name %>.ts`, { model })],
  };
}
