<% set Model = use(model) %>
<% set Controller = use(controller) %>
import { Form } from 'purlin';
import { <%= "inMemoryRepository, " if options.repository else "" %>modelOf } from 'purlin/testing';
<%= imports() %>

describe(<%= controller.name | literal %>, () => {
  it('offers a blank form', () => {
<% if options.repository %>
    const result = new <%= Controller %>(inMemoryRepository(<%= Model %>)).new();
<% else %>
    const result = <%= Controller %>.prototype.new();
<% endif %>

    expect(result).toRenderView();
    expect(modelOf(result)).toEqual(new Form(<%= Model %>));
  });
});
