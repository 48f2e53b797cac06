<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<workbook xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships">
<bookViews><workbookView/></bookViews>
<sheets>
{% for sheet in book %}
<sheet name="{{ sheet.name | text }}" sheetId="{{ sheet.number }}" r:id="rId{{ sheet.number }}"/>
{% endfor %}
</sheets>
{% if book | selectattr("table") | list %}
<definedNames>
{% for sheet in book if sheet.table %}
{% set name = sheet.name | replace("'", "''") | text %}
<definedName name="_xlnm._FilterDatabase" localSheetId="{{ sheet.number - 1 }}" hidden="1">'{{ name }}'!$A$1:${{ sheet.table.headings | length | letter }}${{ sheet.table.rows | length + 1 }}</definedName>
<definedName name="_xlnm.Print_Titles" localSheetId="{{ sheet.number - 1 }}">'{{ name }}'!$1:$1</definedName>
{% endfor %}
</definedNames>
{% endif %}
</workbook>
