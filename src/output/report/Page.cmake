# Embeds the report's page in slabflow_output. Each list becomes one text, in its order.
include(Embed)
set(page_scripts dom.js format.js axis.js chart.js colour.js sheet.js subjects.js goal.js
    pictures.js answer.js goal_table.js curves.js sensitivities.js convergence.js run.js sweep.js
    main.js)
set(page_styles page.css answer.css chart.css pictures.css details.css goals.css)
list(TRANSFORM page_scripts PREPEND report/page/)
list(TRANSFORM page_styles PREPEND report/page/)
slabflow_embed(slabflow_output slabflow::output::report::page_script ${page_scripts})
slabflow_embed(slabflow_output slabflow::output::report::page_style ${page_styles})
slabflow_embed(slabflow_output slabflow::output::report::page_html report/page/page.html)
