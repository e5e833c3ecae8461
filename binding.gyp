{
  'targets': [
    {
      'target_name': 'eigenforge',
      'sources': [
        '<!@(node -p "fs.readFileSync(\'native/sources.txt\',\'utf8\').match(/^[a-z]\\S+/gm).map(f=>\'native/\'+f).join(\' \')")',
      ],
      'include_dirs': ['native', '<!(node -p "require(\'node-addon-api\').include_dir")'],
      'defines': ['NAPI_VERSION=8', 'NAPI_CPP_EXCEPTIONS', 'NODE_API_NO_EXTERNAL_BUFFERS_ALLOWED'],
      'cflags!': ['-fno-exceptions', '-fno-omit-frame-pointer'],
      'cflags_cc!': ['-fno-exceptions', '-std=gnu++17'],
      # Contraction is off so that every fused multiply-add is one that the source asks for.
      'cflags_cc': ['-std=c++20', '-O3', '-ffp-contract=off', '-fno-math-errno', '-fvisibility=hidden'],
      'conditions': [
        # Pool threads outlive the worker that loaded the addon, so it must never be unloaded.
        ['OS=="linux"', {'libraries': ['-ldl'], 'ldflags': ['-Wl,-z,nodelete']}],
        ['OS=="win"', {'defines': ['NOMINMAX', '_HAS_EXCEPTIONS=1']}],
      ],
      'xcode_settings': {
        'CLANG_CXX_LANGUAGE_STANDARD': 'c++20',
        'GCC_ENABLE_CPP_EXCEPTIONS': 'YES',
        'GCC_SYMBOLS_PRIVATE_EXTERN': 'YES',
        'MACOSX_DEPLOYMENT_TARGET': '11.0',
        'OTHER_CPLUSPLUSFLAGS': ['-O3', '-ffp-contract=off'],
      },
      'msvs_settings': {
        'VCCLCompilerTool': {'ExceptionHandling': 1, 'AdditionalOptions': ['/std:c++20', '/utf-8']},
      },
    },
  ],
}
