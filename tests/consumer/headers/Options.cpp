#include <iluk/Options.h>

int main() { return iluk::AutoLevel < 0 && iluk::Ordering() == iluk::Ordering::Auto ? 0 : 1; }
