/* Each library needs a source file: BCN_LANGUAGES may be empty, and Xcode makes nothing from objects alone. */
typedef int bcn_nothing;
