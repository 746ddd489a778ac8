<% if workbooks.inController %>
  @Get(['export.csv', 'export.xlsx'])
  export(@FromGrid(<%= Model %>) query: GridQuery<<%= Model %>>) {
    return listExport(<%= Model %>, query, { fields<%= ", readOnly" if readOnly.length else "" %> });
  }

  @Post('export-selected')
  exportSelected(@FromSelection(<%= Model %>, { authorizeAs: 'export' }) ticked: Selection<<%= Model %>>) {
    return listExport(<%= Model %>, ticked, { fields<%= ", readOnly" if readOnly.length else "" %> });
  }
<% else %>
  @Get('export.csv')
  export(@FromGrid(<%= Model %>) query: GridQuery<<%= Model %>>) {
    return csvExport(<%= Model %>, query, { fields });
  }
<% endif %>

  @Get('import')
  import(@FromCsv(<%= Model %>, fields) csv: CsvImport<<%= Model %>>) {
    return csv.page();
  }

  @Post('import')
  upload(@FromCsv(<%= Model %>, fields) csv: CsvImport<<%= Model %>>) {
    return csv.run();
  }
