<?xml version="1.0" encoding="UTF-8"?>
<collection xmlns="http://www.loc.gov/MARC21/slim">
<record>
  <leader>00000nam a2200000 a 4500</leader>
  <controlfield tag="001">1001</controlfield>
  <controlfield tag="008">200101s1993    xx            000 0 eng d</controlfield>
  <datafield tag="020" ind1=" " ind2=" "><subfield code="a">0306406152 (pbk.)</subfield></datafield>
  <datafield tag="100" ind1="1" ind2=" "><subfield code="a">Holm, Vera,</subfield><subfield code="d">1921-2004,</subfield><subfield code="e">author.</subfield></datafield>
  <datafield tag="245" ind1="1" ind2="4"><subfield code="a">The lighthouse keeper's ledger :</subfield><subfield code="b">a life in numbers /</subfield><subfield code="c">Vera Holm.</subfield></datafield>
  <datafield tag="260" ind1=" " ind2=" "><subfield code="a">London :</subfield><subfield code="b">Tern Press,</subfield><subfield code="c">1993.</subfield></datafield>
  <datafield tag="300" ind1=" " ind2=" "><subfield code="a">xii, 214 p. ;</subfield><subfield code="c">22 cm.</subfield></datafield>
  <datafield tag="650" ind1=" " ind2="0"><subfield code="a">Lighthouses</subfield><subfield code="x">History.</subfield></datafield>
</record>
<record>
  <leader>00000nam a2200000 a 4500</leader>
  <controlfield tag="001">1002</controlfield>
  <controlfield tag="008">200101s2015    xx            000 0 swe d</controlfield>
  <datafield tag="020" ind1=" " ind2=" "><subfield code="a">9789100000011</subfield></datafield>
  <datafield tag="100" ind1="1" ind2=" "><subfield code="a">Åkerlund, Märta,</subfield><subfield code="d">1968-</subfield><subfield code="4">aut</subfield></datafield>
  <datafield tag="245" ind1="1" ind2="0"><subfield code="a">Fyren på Örskär /</subfield><subfield code="c">Märta Åkerlund.</subfield></datafield>
  <datafield tag="264" ind1=" " ind2="1"><subfield code="a">Uppsala :</subfield><subfield code="b">Tärnan,</subfield><subfield code="c">2015.</subfield></datafield>
  <datafield tag="300" ind1=" " ind2=" "><subfield code="a">96 sidor</subfield></datafield>
</record>
<record>
  <leader>00000nam a2200000 a 4500</leader>
  <controlfield tag="001">1003</controlfield>
  <controlfield tag="008">200101s2018    xx            000 0 eng d</controlfield>
  <datafield tag="020" ind1=" " ind2=" "><subfield code="a">9791000000015</subfield></datafield>
  <datafield tag="100" ind1="1" ind2=" "><subfield code="a">Åkerlund, Märta,</subfield><subfield code="d">1968-</subfield><subfield code="4">aut</subfield></datafield>
  <datafield tag="245" ind1="1" ind2="4"><subfield code="a">The lighthouse at Örskär /</subfield><subfield code="c">Märta Åkerlund ; translated by Vera Holm.</subfield></datafield>
  <datafield tag="264" ind1=" " ind2="1"><subfield code="a">London :</subfield><subfield code="b">Tern Press,</subfield><subfield code="c">2018.</subfield></datafield>
  <datafield tag="700" ind1="1" ind2=" "><subfield code="a">Holm, Vera,</subfield><subfield code="d">1921-2004,</subfield><subfield code="e">translator.</subfield></datafield>
</record>
<record>
  <leader>00000nam a2200000 a 4500</leader>
  <controlfield tag="001">1004</controlfield>
  <controlfield tag="008">200101s1961    xx            000 0 eng d</controlfield>
  <datafield tag="110" ind1="2" ind2=" "><subfield code="a">Skerry Pilots' Guild.</subfield></datafield>
  <datafield tag="245" ind1="1" ind2="0"><subfield code="a">Who keeps the "lighthouse"? :</subfield><subfield code="b">wind &amp; &lt;weather&gt;.</subfield></datafield>
  <datafield tag="260" ind1=" " ind2=" "><subfield code="a">Leith :</subfield><subfield code="b">The Guild,</subfield><subfield code="c">1961.</subfield></datafield>
</record>
</collection>
