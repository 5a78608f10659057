<worksheet><sheetData>
<row r="1"><c r="A1" t="s"><v>0</v></c><c t="inlineStr"><is><r><t>a_x000D_</t></r><rPh><t>b</t></rPh></is></c></row>
<row hidden="1"><c s="1"><v>46423.5</v></c><c s="4"><v>-1.5</v></c><c s="10"><v>0.00123</v></c><c><v>1.1000000000000001E-3</v></c></row>
<row r="7"><c r="AB7" t="b"><v>1</v></c><c t="e"><v>#N/A</v></c><c t="str"><f>A1</f><v/></c><c><f>1</f><v>0</v></c></row>
<row r="5"><c s="3" t="d"><v>2027-02-05T14:30:07.25Z</v></c><c s="2" t="d"><v>06:00</v></c></row>
</sheetData><mergeCells><mergeCell ref="A1:B7"/></mergeCells>
<sst><si><t> _xD83D__xDE00_ &#160;_x005F_x0041_</t></si><si/></sst></worksheet>
