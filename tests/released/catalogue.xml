<collection xmlns="http://www.loc.gov/MARC21/slim">
  <record>
    <leader>00000nam  2200000   450 </leader>
    <controlfield tag="001">1</controlfield>
    <datafield tag="200" ind1="1" ind2=" "><subfield code="a">Parlers de France</subfield></datafield>
    <datafield tag="607" ind1=" " ind2=" ">
      <subfield code="a">France</subfield><subfield code="x">Langues</subfield>
    </datafield>
  </record>
  <record>
    <leader>00000nx   2200000   450 </leader>
    <controlfield tag="001">An authority without a heading, so that a problem is reported</controlfield>
  </record>
</collection>
