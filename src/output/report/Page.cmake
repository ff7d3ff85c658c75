# Embeds the report's page in slabflow_output. The scripts become one, in this order.
include(Embed)
set(page_scripts dom.js format.js axis.js chart.js colour.js sheet.js pictures.js answer.js run.js
    sweep.js main.js)
list(TRANSFORM page_scripts PREPEND report/page/)
slabflow_embed(slabflow_output slabflow::output::report::page_script ${page_scripts})
slabflow_embed(slabflow_output slabflow::output::report::page_style report/page/page.css)
slabflow_embed(slabflow_output slabflow::output::report::page_html report/page/page.html)
