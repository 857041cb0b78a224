// Programs written for releases 0.1 to 0.5. Given factors.txt, this checks that their interfaces and factors still
// hold.
//
// Without an argument it prints the lines of the release that it was compiled against. They must come from that
// release itself: commit 94a3f21 for 0.1, 1f74bf5 for 0.2, 20fe975 for 0.3, and the last one of that version for 0.5.
// Release 0.4 added no factor. So after adding a case, for each:
//   mkdir -p build/$commit && git archive $commit include | tar -x -C build/$commit
//   g++ -std=c++17 -I build/$commit/include -I tests $(pkg-config --cflags eigen3) tests/compatibility/Main.cpp
//   ./a.out >>tests/compatibility/factors.txt  # which starts empty
#include <fstream>
#include <iostream>
#include <map>

#include "Cases.h"
#include "Figures.h"
#include "Usage.h"

#if ILUK_VERSION >= 200
#include "Release2.h"
#endif
#if ILUK_VERSION >= 300
#include "Release3.h"
#endif
#if ILUK_VERSION >= 400
#include "Release4.h"
#endif
#if ILUK_VERSION >= 500
#include "Release5.h"
#endif

namespace {

template <class Visit>
void visitRelease(int release, const Visit& visit) {
  if (release == 1) compatibility::visitCases(visit);
#if ILUK_VERSION >= 200
  if (release == 2)
    compatibility::release2::visitCases([&](const std::string& name, const auto& p) { visit("0.2/" + name, p); });
#endif
#if ILUK_VERSION >= 300
  if (release == 3)
    compatibility::release3::visitCases([&](const std::string& name, const auto& p) { visit("0.3/" + name, p); });
#endif
#if ILUK_VERSION >= 500
  if (release == 5)
    compatibility::release5::visitCases([&](const std::string& name, const auto& p) { visit("0.5/" + name, p); });
#endif
}

void printFactors() {
  visitRelease(ILUK_VERSION_MINOR, [](const std::string& name, const auto& p) {
    std::cout << name << ' ' << compatibility::figuresOf(p).text() << '\n';
  });
}

void checkFactors(const char* path) {
  std::map<std::string, std::string> recorded;
  std::ifstream file(path);
  for (std::string name, figures; file >> name && std::getline(file, figures);) recorded[name] = figures;

  for (const int release : {1, 2, 3, 5}) {
    visitRelease(release, [&](const std::string& name, const auto& p) {
      const compatibility::Figures figures = compatibility::figuresOf(p);
      const double tolerance = p.report().precision == iluk::Precision::Single ? 1e-7 : 1e-11;
      checks::expect(figures.agreeWith(recorded[name], tolerance), name + ' ' + figures.text(),
                     "this is the recorded factor");
      recorded.erase(name);
    });
  }
  checks::expect(recorded.empty(), path, "every recorded case was run");
}

}  // namespace

int main(int argc, char** argv) {
  if (argc == 1) {
    printFactors();
    return 0;
  }
  compatibility::checkUsage();
#if ILUK_VERSION >= 200
  compatibility::release2::checkUsage();
#endif
#if ILUK_VERSION >= 300
  compatibility::release3::checkUsage();
#endif
#if ILUK_VERSION >= 400
  compatibility::release4::checkUsage();
#endif
#if ILUK_VERSION >= 500
  compatibility::release5::checkUsage();
#endif
  checkFactors(argv[1]);
  return checks::exitCode();
}
