import { Area } from 'purlin';

@Area({
  name: <%= area | literal %>,
<% if prefix != area %>
  prefix: <%= prefix | literal %>,
<% endif %>
  controllers: [],
  entities: [],
  providers: [],
  navigation: [],
})
export class <%= name %> {}
