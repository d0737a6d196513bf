# For conda users: conda env create -f environment.yml
name: hopfviz
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - bokeh>=3.9,<4
  - cachetools>=5.5,<8
  - charset-normalizer>=3.4,<4
  - cloudpickle>=3,<4
  - cyclopts>=4,<6
  - holoviews>=1.23.2,<2
  - lark>=1.2,<2
  - loky>=3.5,<4
  - markdown-it-py>=3,<5
  - matplotlib>=3.9,<4
  - mdit-py-plugins>=0.4,<1
  - numpy>=2.1,<3
  - openpyxl>=3.1,<4
  - pandas>=2.2,<4
  - panel>=1.9,<1.12
  - param>=2.4,<3
  - pillow>=10
  - psutil>=6
  - rich>=13,<16
  - scipy>=1.15,<2
  - segno>=1.6,<2
  - threadpoolctl>=3.5,<4
  - tomli-w>=1.1,<2
  - tornado>=6.4,<7
  - xarray>=2025.1
  - pip
  - pip:
      - panel-material-ui>=0.16,<0.18 # conda-forge can lag behind
      - --editable .
