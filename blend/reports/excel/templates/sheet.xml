<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships">
<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>
{% if sheet.table %}
{% set extent = "A1:" ~ sheet.table.headings | length | letter ~ (sheet.table.rows | length + 1) %}
<dimension ref="{{ extent }}"/>
<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>
{% endif %}
{% if widths %}
<cols>{% for width in widths %}<col min="{{ loop.index }}" max="{{ loop.index }}" width="{{ width }}" customWidth="1"/>{% endfor %}</cols>
{% endif %}
<sheetData>{% for piece in rows %}{{ piece }}{% endfor %}</sheetData>
{% if sheet.table %}
<autoFilter ref="{{ extent }}"/>
{% endif %}
<printOptions gridLines="1"/>
<pageMargins left="0.5" right="0.5" top="0.9" bottom="0.7" header="0.35" footer="0.35"/>
<pageSetup paperSize="9" fitToHeight="0" orientation="{{ 'landscape' if sideways else 'portrait' }}"/>
<headerFooter scaleWithDoc="0"><oddHeader>{{ page_header | text }}</oddHeader><oddFooter>&amp;C&amp;A</oddFooter></headerFooter>
{% if sheet.helped %}
<legacyDrawing r:id="rId2"/>
{% endif %}
</worksheet>
