#include <algorithm>
#include <array>
#include <iomanip>

#include "Table.h"

namespace bench {

void drawChart(std::ostream& svg, const std::vector<Measured>& rows) {
  constexpr std::array panels{"apply", "factorize", "compute"};
  constexpr int namesWidth = 170, panelWidth = 230, barsWidth = 190, top = 64, rowHeight = 17;
  double greatest = 1;
  for (const Measured& row : rows) {
    for (const char* panel : panels) greatest = std::max(greatest, row.values.at(panel));
  }
  const int width = namesWidth + int(panels.size()) * panelWidth, bottom = top + int(rows.size()) * rowHeight;
  svg << std::fixed << std::setprecision(1) << "<svg xmlns='http://www.w3.org/2000/svg' width='" << width
      << "' height='" << bottom + 12
      << "' font-family='sans-serif' font-size='12'>\n<rect width='100%' height='100%' fill='white'/>\n"
      << "<text x='10' y='22' font-size='15'>Speed relative to PETSc's ILU(k), one thread. The dashed line is "
         "PETSc.</text>\n";

  int y = top;
  for (const Measured& row : rows) {
    svg << "<text x='" << namesWidth - 10 << "' y='" << y + 11 << "' text-anchor='end'>" << row.name << "</text>\n";
    y += rowHeight;
  }
  int x = namesWidth;
  for (const char* panel : panels) {
    const double unit = barsWidth / greatest;
    svg << "<text x='" << x << "' y='" << top - 10 << "' font-weight='bold'>" << panel << "</text>\n";
    y = top;
    for (const Measured& row : rows) {
      const double ratio = row.values.at(panel);
      svg << "<rect x='" << x << "' y='" << y << "' width='" << ratio * unit << "' height='13' fill='"
          << (ratio >= 1 ? "#5b9bd5" : "#e8613c") << "'/><text x='" << x + std::max(ratio, 1.0) * unit + 4 << "' y='"
          << y + 11 << "'>" << ratio << "</text>\n";
      y += rowHeight;
    }
    svg << "<path d='M" << x + unit << ' ' << top - 4 << 'V' << bottom << "' stroke='black' stroke-dasharray='3'/>\n";
    x += panelWidth;
  }
  svg << "</svg>\n";
}

}  // namespace bench
