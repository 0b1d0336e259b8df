FROM python:3.11-slim AS build

RUN python -m venv /opt/toaweb
WORKDIR /source
# The libraries have a layer of their own, so that a change to the code does not download them again.
COPY pyproject.toml requirements.txt ./
ARG EXTRAS=china
RUN python -c "import sys, tomllib; p = tomllib.load(open('pyproject.toml', 'rb'))['project']; print(*sum((p['optional-dependencies'][e] for e in sys.argv[1].split(',') if e), p['dependencies']), sep='\n')" "$EXTRAS" > libraries.txt \
    && /opt/toaweb/bin/pip install --no-cache-dir --constraint requirements.txt --requirement libraries.txt
COPY . .
RUN /opt/toaweb/bin/pip install --no-cache-dir --no-deps .


FROM python:3.11-slim

# The wheels bring every other library with them. rasterio's GDAL takes expat from the system.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends libexpat1 libstdc++6 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home --uid 10001 toaweb \
    && install --directory --owner toaweb --group toaweb --mode 700 /data
COPY --from=build /opt/toaweb /opt/toaweb
ENV PATH=/opt/toaweb/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    TOAWEB_DATA_DIR=/data \
    NUMBA_CACHE_DIR=/home/toaweb/kernels
USER toaweb
WORKDIR /data

# Compile the kernels now. On another model of processor they compile again at start, so their folder stays writable.
# No `toaweb` command runs here, because it would leave a secret key in the image.
RUN python -c "from locator.computing import tiles; from locator.strokes import locating; tiles.warm_up(); locating.warm_up()"

EXPOSE 8000
CMD ["toaweb", "serve", "--host", "0.0.0.0", "--port", "8000"]
