// Generated from the OpenAPI schema by `make types`. Do not edit.

export type paths = Record<string, never>;
export type webhooks = Record<string, never>;
export interface components {
    schemas: {
        Action: {
            kind: "build" | "replace" | "move";
            station: string | null;
            candidate: number | null;
            model: string | null;
            cost: number;
            name: string;
            lat: number;
            lon: number;
            district: string | null;
            from_lat: number | null;
            from_lon: number | null;
            stage: number;
            index: number;
            insisted: boolean;
            gain_km2: number;
            gain_fraction: number | null;
            gain_strokes: number | null;
            worst_case_gain_km2: number | null;
            alternatives: components["schemas"]["Alternative"][];
        };
        ActionRule: {
            kind?: "build" | "replace" | "move" | null;
            station?: string | null;
            candidate?: number | null;
            model?: string | null;
            lat?: number | null;
            lon?: number | null;
        };
        Agreement: {
            sensor_correlation: number | null;
            ellipses_within_tolerance: number | null;
        };
        Alternative: {
            kind: "build" | "replace" | "move";
            station: string | null;
            candidate: number | null;
            model: string | null;
            cost: number;
            name: string;
            lat: number;
            lon: number;
            district: string | null;
            from_lat: number | null;
            from_lon: number | null;
            served_km2: number;
            served_strokes: number | null;
            region_fraction: number | null;
            stroke_fraction: number | null;
            worst_district: string | null;
            worst_district_fraction: number | null;
            target_met: boolean | null;
            total_cost: number;
            within_budget: boolean;
        };
        AuditCheck: {
            key: string | number | unknown[] | null;
            strokes: number;
            measured: components["schemas"]["StrokeFigures"];
            fitted: components["schemas"]["StrokeFigures"];
            assumed: components["schemas"]["StrokeFigures"];
            fitted_efficiency: number | null;
            assumed_efficiency: number | null;
            middle: number | null;
        };
        AuditChecks: {
            left_out: "days" | "hours" | "strokes";
            groups: number;
            fitted: components["schemas"]["Agreement"];
            assumed: components["schemas"]["Agreement"];
            whole: components["schemas"]["AuditCheck"];
            distance_from: "centre" | "nearest_station";
            by_distance: components["schemas"]["AuditCheck"][];
            by_current: components["schemas"]["AuditCheck"][];
            by_district: components["schemas"]["AuditCheck"][];
            grid: components["schemas"]["Grid"];
            by_cell: components["schemas"]["AuditCheck"][];
        };
        AuditRequest: {
            name?: string | null;
            bureau?: string | null;
            settings?: components["schemas"]["Settings"] | null;
            kind: "audit";
            stations?: components["schemas"]["Station"][] | null;
        };
        AuditResult: {
            warnings: components["schemas"]["Warning"][];
            compute_seconds: number;
            catalogue: components["schemas"]["AuditedCatalogue"];
            measured: components["schemas"]["Measured"];
            fitted: components["schemas"]["EvaluationRequest"] | null;
            parameters: components["schemas"]["Estimate"][];
            stations: components["schemas"]["StationAudit"][];
            unmatched_sensors: string[];
            checks: components["schemas"]["AuditChecks"] | null;
            strokes_fitted: number;
            days: number;
            by_name: boolean;
            grid: components["schemas"]["Grid"] | null;
            coverage: components["schemas"]["Coverage"][] | null;
            before_coverage: components["schemas"]["Coverage"][] | null;
            evaluation: string | null;
            before_evaluation: string | null;
            comparison: string | null;
        };
        AuditedCatalogue: {
            name: string;
            period: string[] | null;
            count: number;
        };
        Band: {
            lower: number | null;
            upper: number | null;
            fill: string;
        };
        BandFeature: {
            type: "Feature";
            properties: components["schemas"]["BandProperties"];
            geometry: GeoJSON.Polygon | GeoJSON.MultiPolygon;
        };
        BandProperties: {
            lower: number | null;
            upper: number | null;
            fill: string;
            layer: "mean_error_km" | "rms_error_km" | "ellipse_major_km" | "detection_efficiency" | "stations_in_range" | "bias_km" | "vertical_error_km" | "lowest_altitude_km" | "median_error_km" | "flash_efficiency" | "shortfall";
        };
        BaselineRequest: {
            name?: string | null;
            bureau?: string | null;
            settings?: components["schemas"]["Settings"] | null;
            kind: "baseline";
            shape?: "triangle" | "triangle_centre" | "square" | "square_centre" | "diamond" | "diamond_centre" | "star" | "star_centre" | "polygon" | "polygon_centre" | null;
            centre?: components["schemas"]["Centre"] | null;
            baselines_km?: number[] | null;
            rotation_deg?: number | null;
            sides?: number | null;
        };
        BaselineResult: {
            warnings: components["schemas"]["Warning"][];
            compute_seconds: number;
            rows: components["schemas"]["BaselineRow"][];
        };
        BaselineRow: {
            baseline_km: number;
            coverage: components["schemas"]["Coverage"][];
            grids: components["schemas"]["Grid"][];
        };
        Bounds: {
            south: number;
            north: number;
            west: number;
            east: number;
        };
        Calibration: {
            timing_error_us: number;
            stations: components["schemas"]["Clock"][];
            strokes: number;
            shift_km: number;
            note: string;
            plan: components["schemas"]["MeasuredPlan"];
            left_out: components["schemas"]["Station"][];
        };
        Candidate: {
            name: string;
            lat: number;
            lon: number;
            fixed?: boolean;
            timing_error_us?: number | null;
            bearing_error_deg?: number | null;
            range_km?: number | null;
            threshold_ka?: number | null;
            time_offset_us?: number | null;
            bearing_offset_deg?: number | null;
            altitude_m?: number | null;
            threshold_dbm?: number | null;
            availability?: number | null;
            noise_ka?: number | null;
            site_cost?: number | null;
        };
        Catalogue: {
            id: string;
            name: string;
            status: "queued" | "running" | "done" | "failed" | "cancelled";
            created: string;
            share_url: string;
            owned: boolean;
            filename: string;
            stored_bytes: number;
            count: number;
            bounds: components["schemas"]["Bounds"];
            period: string[] | null;
            filters?: {
                [key: string]: string;
            };
            holds?: string[];
            sensors?: string[];
            sensor_count_cap?: number | null;
            reading: components["schemas"]["CatalogueReading"];
            problems: components["schemas"]["ImportProblem"][];
        };
        CataloguePage: {
            next: string | null;
            previous: string | null;
            count: number;
            results: components["schemas"]["ListedCatalogue"][];
        };
        CatalogueReading: {
            format: string;
            encoding: string | null;
            separator: string | null;
            sheet: string | null;
            header_row: number | null;
            columns: {
                [key: string]: string;
            };
            datum: string;
            crs: string | null;
            files: number;
            bad_rows: number;
            outside_dates: number;
            other_kind: number;
            repeats?: number;
            sheets?: string[];
            first_rows?: components["schemas"]["ImportRow"][];
            marked?: string | null;
            stroke_columns?: string;
            first_strokes?: components["schemas"]["CatalogueStroke"][];
            cloud_pulses: number;
            summary: string[];
        };
        CatalogueRequest: {
            file: string;
            name?: string;
            start?: string;
            end?: string;
            cloud_pulses?: "keep" | "drop" | "only";
            date_order?: "day_first" | "month_first" | "year_first";
            current_unit?: "kA" | "A";
            ellipse_unit?: "km" | "m" | "nmi";
            stroke_columns?: string;
            column_order?: "lat_lon" | "lon_lat";
            coordinate_format?: "decimal" | "degrees_minutes" | "packed" | "tenths" | "hundredths" | "thousandths" | "arcseconds" | "ten_thousandths" | "hundred_thousandths" | "millionths" | "ten_millionths";
            separator?: "comma" | "semicolon" | "tab" | "bar" | "spaces" | "numbers";
            columns?: string;
            datum?: "wgs84" | "gcj02" | "bd09";
            crs?: string;
            encoding?: string;
            sheet?: string;
        };
        CatalogueStroke: {
            row: number;
            time: string | null;
            lat: number;
            lon: number;
            type: string | null;
            current_ka: number | null;
            semi_major_km: number | null;
            sensor_count: number | null;
            sensors: string[];
        };
        Cell: {
            text: string;
            value?: number;
            note?: string;
            tone?: "good" | "bad" | "muted";
            bar?: number;
        };
        CellEllipse: {
            semi_major_km: number;
            semi_minor_km: number;
            azimuth_deg: number;
        };
        Centre: {
            lat: number;
            lon: number;
        };
        City: {
            name: string;
            lat: number;
            lon: number;
        };
        CityNames: {
            names: {
                [key: string]: string;
            };
        };
        Clock: {
            name: string;
            time_offset_us: number;
            offset_error_us: number | null;
            timing_error_us: number;
            pulses: number;
            suspect: boolean;
        };
        ComparedEvaluation: {
            id: string;
            name: string;
            status: "queued" | "running" | "done" | "failed" | "cancelled";
            created: string;
            share_url: string;
            owned: boolean;
            progress: number;
            seconds_left: number | null;
            waiting_for: string | null;
            error: string | null;
            engine_version: string;
            outdated: boolean;
            stations: components["schemas"]["Station"][];
            settings: components["schemas"]["ResolvedSettings"];
            result: components["schemas"]["Result"] | null;
            shown: {
                [key: string]: components["schemas"]["Part"][];
            } | null;
            deleted: boolean;
        };
        Comparison: {
            id: string;
            name: string;
            status: "queued" | "running" | "done" | "failed" | "cancelled";
            created: string;
            share_url: string;
            owned: boolean;
            evaluations: components["schemas"]["ComparedEvaluation"][];
            table: components["schemas"]["ComparisonTable"][];
            mismatches: components["schemas"]["Mismatch"][];
            common_settings: components["schemas"]["Settings"];
            common_settings_from: number;
            shown: {
                [key: string]: components["schemas"]["Part"][];
            } | null;
        };
        ComparisonPage: {
            next: string | null;
            previous: string | null;
            count: number;
            results: components["schemas"]["Saved"][];
        };
        ComparisonRequest: {
            name?: string | null;
            evaluations: string[];
        };
        ComparisonRow: {
            area_km2: number;
            equivalent_radius_km: number;
            region_fraction: number | null;
            stroke_fraction: number | null;
            fails_error_fraction?: number | null;
            fails_efficiency_fraction?: number | null;
            fails_both_fraction?: number | null;
            evaluation: string;
            clipped: boolean;
            corrected_stroke_fraction: number | null;
            difference: components["schemas"]["Difference"] | null;
        };
        ComparisonTable: {
            threshold_km: number;
            rows: components["schemas"]["ComparisonRow"][];
        };
        Contours: {
            type: "FeatureCollection";
            features: components["schemas"]["BandFeature"][];
            layer: "mean_error_km" | "rms_error_km" | "ellipse_major_km" | "detection_efficiency" | "stations_in_range" | "bias_km" | "vertical_error_km" | "lowest_altitude_km" | "median_error_km" | "flash_efficiency" | "shortfall";
            label: string;
            unit: string;
            legend: components["schemas"]["Band"][];
            names: string[];
            threshold_lines: components["schemas"]["ThresholdLine"][];
            cannot_locate: GeoJSON.MultiPolygon | null;
            grid: components["schemas"]["Grid"];
            settings: components["schemas"]["Settings"];
        };
        Coverage: {
            fails_error_fraction?: number | null;
            fails_efficiency_fraction?: number | null;
            fails_both_fraction?: number | null;
            threshold_km: number;
            area_km2: number;
            equivalent_radius_km: number;
            clipped: boolean;
            region_fraction: number | null;
            stroke_fraction?: number | null;
            corrected_stroke_fraction?: number | null;
        };
        Critical: {
            before: components["schemas"]["OutageRow"][];
            after: components["schemas"]["OutageRow"][];
        };
        CurvePoint: {
            served_km2: number;
            served_strokes: number | null;
            region_fraction: number | null;
            stroke_fraction: number | null;
            worst_district: string | null;
            worst_district_fraction: number | null;
            target_met: boolean | null;
            cost: number;
            actions: number;
            further: components["schemas"]["Purchase"] | null;
        };
        Density: {
            name: string;
            count: number;
            period: string[] | null;
            grid: components["schemas"]["Grid"];
            columns: number;
            cells: number[];
            strokes_per_km2: number[];
            levels: number[];
        };
        Detection: {
            median_ka?: number;
            sigma_ln?: number;
            threshold_ka?: number;
            attenuation_km?: number;
            threshold_spread?: number;
            saturation_ka?: number | null;
            strokes_per_flash?: number;
            min_efficiency?: number;
            min_flash_efficiency?: number | null;
        };
        Difference: {
            area_km2: number;
            equivalent_radius_km: number;
            region_fraction: number | null;
            stroke_fraction: number | null;
        };
        DifferenceMap: {
            type: "FeatureCollection";
            features: components["schemas"]["BandFeature"][];
            layer: "mean_error_km" | "rms_error_km" | "ellipse_major_km" | "detection_efficiency" | "stations_in_range" | "bias_km" | "vertical_error_km" | "lowest_altitude_km" | "median_error_km" | "flash_efficiency" | "shortfall";
            label: string;
            unit: string;
            legend: components["schemas"]["Band"][];
            names: string[];
            threshold_lines: components["schemas"]["ThresholdLine"][];
            cannot_locate: GeoJSON.MultiPolygon | null;
            grid: components["schemas"]["Grid"];
            settings: components["schemas"]["Settings"];
            gained: GeoJSON.MultiPolygon | null;
            lost: GeoJSON.MultiPolygon | null;
        };
        District: {
            name: string;
            geometry: GeoJSON.Polygon | GeoJSON.MultiPolygon;
        };
        DistrictCoverage: {
            fails_error_fraction?: number | null;
            fails_efficiency_fraction?: number | null;
            fails_both_fraction?: number | null;
            threshold_km: number;
            region_fraction: number;
            passes?: boolean;
            stroke_fraction?: number | null;
            corrected_stroke_fraction?: number | null;
        };
        DistrictResult: {
            area_km2: number;
            located_fraction: number;
            error_km: components["schemas"]["RegionError"];
            detection_efficiency?: number | null;
            flash_efficiency?: number | null;
            name: string;
            stroke_count?: number | null;
            coverage: components["schemas"]["DistrictCoverage"][];
        };
        Downtime: {
            start: string;
            end: string;
        };
        EditToken: {
            edit_token: string;
        };
        Error: {
            field: string | null;
            code: string;
            message: string;
            choices?: components["schemas"]["ErrorChoice"][];
            first_rows?: components["schemas"]["ImportRow"][];
        };
        ErrorChoice: {
            value: string;
            label: string;
        };
        ErrorRange: {
            min: number | null;
            median: number | null;
            max: number | null;
        };
        Errors: {
            errors: components["schemas"]["Error"][];
        };
        Estimate: {
            name: string;
            value: number | null;
            interval: number[] | null;
            fitted: boolean;
            assumed: number | null;
        };
        Evaluation: {
            id: string;
            name: string;
            status: "queued" | "running" | "done" | "failed" | "cancelled";
            created: string;
            share_url: string;
            owned: boolean;
            progress: number;
            seconds_left: number | null;
            waiting_for: string | null;
            error: string | null;
            engine_version: string;
            outdated: boolean;
            stations: components["schemas"]["Station"][];
            settings: components["schemas"]["ResolvedSettings"];
            result: components["schemas"]["Result"] | null;
            shown: {
                [key: string]: components["schemas"]["Part"][];
            } | null;
        };
        EvaluationPage: {
            next: string | null;
            previous: string | null;
            count: number;
            results: components["schemas"]["ListedEvaluation"][];
        };
        EvaluationRequest: {
            method?: "linear" | "weighted" | "bound";
            error_measure?: "mean" | "median";
            detection?: components["schemas"]["Detection"] | null;
            vhf?: components["schemas"]["Vhf"] | null;
            grid?: components["schemas"]["Grid"] | null;
            region?: GeoJSON.Polygon | GeoJSON.MultiPolygon | null;
            districts?: components["schemas"]["District"][] | null;
            region_name?: string | null;
            key_places?: components["schemas"]["KeyPlace"][] | null;
            missed_strokes?: components["schemas"]["MissedStrokes"] | null;
            fitted_by?: string | null;
            place?: string | null;
            outline?: string | null;
            terrain?: string | null;
            catalogue?: string | null;
            thresholds_km?: number[];
            timing_error_us?: number;
            bearing_error_deg?: number | null;
            range_km?: number | null;
            availability?: number;
            noise_ka?: number | null;
            max_ellipse_km?: number | null;
            min_district_fraction?: number;
            min_stations?: number | null;
            min_pair_difference_us?: number;
            conductivity_s_per_m?: number | null;
            source_altitude_km?: number | null;
            max_vertical_error_km?: number | null;
            trials?: number;
            seed?: number;
            name?: string | null;
            stations: components["schemas"]["Station"][];
        };
        Event: {
            lat: number;
            lon: number;
            time: string;
            altitude_km: number | null;
            vertical_error_km: number | null;
            ellipse: components["schemas"]["StrokeEllipse"];
            chi2: number;
            type: "CG" | "IC" | null;
            polarity: 1 | -1 | null;
            method: "weighted" | "linear";
            degrees_of_freedom: number;
            rms_residual_us: number;
            poor_fit: boolean;
            stations: string[];
            pulses: number[];
            residuals: components["schemas"]["Residual"][];
            ambiguous: boolean;
            candidates: components["schemas"]["StrokePlace"][];
        };
        Figure: {
            id: string;
            name: string;
            layouts: string[];
        };
        FigureTable: {
            type: "table";
            title: string;
            header: string[];
            rows: components["schemas"]["Cell"][][];
            key: string;
        };
        Grid: {
            south: number;
            north: number;
            west: number;
            east: number;
            step_deg: number;
        };
        Headline: {
            type: "headline";
            title: string;
            figure: string;
            words: string;
            facts: string[][];
            key: string;
        };
        Heights: {
            heights_m: (number | null)[];
        };
        HeightsRequest: {
            points: components["schemas"]["PlaceOnTerrain"][];
        };
        Import: {
            stations: components["schemas"]["Station"][];
            region: GeoJSON.Polygon | GeoJSON.MultiPolygon | null;
            districts: components["schemas"]["ImportDistrict"][] | null;
            inactive: number[];
            site_costs: (number | null)[] | null;
            key_places: components["schemas"]["ImportKeyPlace"][] | null;
            problems: components["schemas"]["ImportProblem"][];
            reading: components["schemas"]["ImportReading"];
        };
        ImportDistrict: {
            name: string;
            geometry: GeoJSON.Polygon | GeoJSON.MultiPolygon;
        };
        ImportGroup: {
            column: string;
            values: components["schemas"]["ImportGroupValue"][];
        };
        ImportGroupValue: {
            value: string;
            count: number;
        };
        ImportKeyPlace: {
            name: string;
            geometry: GeoJSON.Point | GeoJSON.LineString | GeoJSON.MultiLineString | GeoJSON.Polygon | GeoJSON.MultiPolygon;
        };
        ImportProblem: {
            row: number | null;
            severity: "error" | "warning";
            code: string;
            message: string;
        };
        ImportReading: {
            format: "csv" | "tsv" | "text" | "xlsx" | "json" | "geojson" | "kml" | "kmz" | "shapefile" | "micaps" | "lma" | "xls" | "xlsb" | "ods" | "gpkg" | "gpx" | "topojson";
            encoding: string | null;
            separator: string | null;
            sheet: string | null;
            sheets: string[];
            header_row: number | null;
            columns: {
                [key: string]: string;
            };
            column_order: "lat_lon" | "lon_lat" | null;
            coordinate_format: "decimal" | "degrees_minutes" | "packed" | "tenths" | "hundredths" | "thousandths" | "arcseconds" | "ten_thousandths" | "hundred_thousandths" | "millionths" | "ten_millionths" | "sexagesimal" | null;
            datum: "wgs84" | "gcj02" | "bd09";
            crs: string | null;
            mapping_array: boolean;
            groups: components["schemas"]["ImportGroup"][];
            first_rows: components["schemas"]["ImportRow"][];
            unused_columns: string[];
            owners: string[];
            owner: string | null;
            currency: string | null;
            left_out: number;
            marked: string | null;
            summary: string[];
        };
        ImportRequest: {
            file: string;
            kind?: "stations" | "region" | "key_places" | "";
            column_order?: "lat_lon" | "lon_lat" | "";
            coordinate_format?: "decimal" | "degrees_minutes" | "packed" | "tenths" | "hundredths" | "thousandths" | "arcseconds" | "ten_thousandths" | "hundred_thousandths" | "millionths" | "ten_millionths" | "";
            columns?: string;
            separator?: "comma" | "semicolon" | "tab" | "bar" | "spaces" | "numbers" | "";
            datum?: "wgs84" | "gcj02" | "bd09" | "";
            crs?: string;
            encoding?: string;
            sheet?: string;
            owner?: string;
            group_by?: string;
            group?: string[];
        };
        ImportRow: {
            row: number;
            cells: string[];
        };
        Job: {
            id: string;
            name: string;
            status: "queued" | "running" | "done" | "failed" | "cancelled";
            created: string;
            share_url: string;
            owned: boolean;
            progress: number;
            seconds_left: number | null;
            waiting_for: string | null;
            error: string | null;
            engine_version: string;
            outdated: boolean;
        };
        JoinRequest: {
            name: string;
            region: GeoJSON.Polygon | GeoJSON.MultiPolygon;
            districts?: components["schemas"]["District"][] | null;
        };
        KeyPlace: {
            name: string;
            geometry: Record<string, unknown>;
        };
        KeyPlaceResult: {
            name: string;
            threshold_km: number;
            covered: boolean;
            covered_fraction: number;
            reason: "error" | "efficiency" | "both" | null;
            on_grid: boolean;
            error_km: number | null;
            detection_efficiency: number | null;
            flash_efficiency: number | null;
        };
        Layer: {
            kind: string;
            unit: string;
            label: string;
            menu_label: string;
            needs: string;
            classes: string[];
        };
        Layout: {
            id: string;
            name: string;
            stations: components["schemas"]["Station"][];
            source: string;
            shape_inferred: boolean;
            settings: components["schemas"]["Settings"];
            published: components["schemas"]["PublishedRadius"][];
        };
        Line: {
            start: components["schemas"]["LineEnd"];
            end: components["schemas"]["LineEnd"];
        };
        LineEnd: {
            lat: number;
            lon: number;
        };
        ListedCatalogue: {
            id: string;
            name: string;
            status: "queued" | "running" | "done" | "failed" | "cancelled";
            created: string;
            share_url: string;
            owned: boolean;
            filename: string;
            stored_bytes: number;
            count: number;
            bounds: components["schemas"]["Bounds"];
            period: string[] | null;
            filters?: {
                [key: string]: string;
            };
            holds?: string[];
            sensors?: string[];
            sensor_count_cap?: number | null;
        };
        ListedEvaluation: {
            id: string;
            name: string;
            status: "queued" | "running" | "done" | "failed" | "cancelled";
            created: string;
            share_url: string;
            owned: boolean;
            progress: number;
            seconds_left: number | null;
            waiting_for: string | null;
            error: string | null;
            engine_version: string;
            outdated: boolean;
            station_count: number;
            method: string;
            coverage: components["schemas"]["Coverage"][] | null;
            shown: {
                [key: string]: components["schemas"]["Part"][];
            };
        };
        ListedPlace: {
            id: string;
            name: string;
            level: "region" | "country" | "province" | "prefecture" | "district" | "county";
            parent: string | null;
        };
        ListedProject: {
            id: string;
            name: string;
            status: "queued" | "running" | "done" | "failed" | "cancelled";
            created: string;
            share_url: string;
            owned: boolean;
            revision: number;
            modified: string;
        };
        ListedStudy: {
            id: string;
            name: string;
            status: "queued" | "running" | "done" | "failed" | "cancelled";
            created: string;
            share_url: string;
            owned: boolean;
            progress: number;
            seconds_left: number | null;
            waiting_for: string | null;
            error: string | null;
            engine_version: string;
            outdated: boolean;
            kind: "baseline" | "outage" | "optimise" | "audit";
        };
        ListedTerrain: {
            id: string;
            name: string;
            status: "queued" | "running" | "done" | "failed" | "cancelled";
            created: string;
            share_url: string;
            owned: boolean;
            filename: string;
            stored_bytes: number;
            bounds: components["schemas"]["Bounds"];
            step_arcsec: number;
            source_step_arcsec: number;
            rows: number;
            columns: number;
            lowest_m: number;
            highest_m: number;
            tiles: number;
            voids: number;
        };
        LocateRequest: {
            method?: "weighted" | "linear";
            timing_error_us?: number;
            min_pair_difference_us?: number;
            bearing_error_deg?: number | null;
            range_km?: number | null;
            min_stations?: number | null;
            source_altitude_km?: number | null;
            calibrate?: boolean;
            inactive?: string[];
            stations: components["schemas"]["Station"][];
            pulses: components["schemas"]["Pulse"][];
        };
        LocateSettings: {
            method?: "weighted" | "linear";
            timing_error_us?: number;
            min_pair_difference_us?: number;
            bearing_error_deg?: number | null;
            range_km?: number | null;
            min_stations?: number | null;
            source_altitude_km?: number | null;
            calibrate?: boolean;
            inactive?: string[];
        };
        Located: {
            method: "weighted" | "linear";
            events: components["schemas"]["Event"][];
            unmatched: components["schemas"]["Unmatched"][];
            reasons: {
                [key: string]: string;
            };
            warnings: components["schemas"]["Warning"][];
            calibration: components["schemas"]["Calibration"] | null;
        };
        Measured: {
            whole: components["schemas"]["StrokeGroup"];
            districts: components["schemas"]["StrokeGroup"][];
            grid: components["schemas"]["Grid"];
            cells: components["schemas"]["StrokeGroup"][];
            sensor_count_cap: number | null;
        };
        MeasuredPlan: {
            stations: components["schemas"]["Station"][];
            method: "weighted" | "linear";
            timing_error_us: number;
            bearing_error_deg?: number;
            range_km?: number;
            source_altitude_km?: number;
        };
        Method: {
            id: string;
            name: string;
            help: string;
        };
        Mismatch: {
            field: string;
            message: string;
        };
        MissedStrokes: {
            grid: components["schemas"]["Grid"];
            efficiencies: number[];
            max_weight?: number;
            catalogue?: string | null;
        };
        NewCatalogue: {
            id: string;
            name: string;
            status: "queued" | "running" | "done" | "failed" | "cancelled";
            created: string;
            share_url: string;
            owned: boolean;
            filename: string;
            stored_bytes: number;
            count: number;
            bounds: components["schemas"]["Bounds"];
            period: string[] | null;
            filters?: {
                [key: string]: string;
            };
            holds?: string[];
            sensors?: string[];
            sensor_count_cap?: number | null;
            reading: components["schemas"]["CatalogueReading"];
            problems: components["schemas"]["ImportProblem"][];
            edit_token: string;
        };
        NewComparison: {
            id: string;
            name: string;
            status: "queued" | "running" | "done" | "failed" | "cancelled";
            created: string;
            share_url: string;
            owned: boolean;
            evaluations: components["schemas"]["ComparedEvaluation"][];
            table: components["schemas"]["ComparisonTable"][];
            mismatches: components["schemas"]["Mismatch"][];
            common_settings: components["schemas"]["Settings"];
            common_settings_from: number;
            shown: {
                [key: string]: components["schemas"]["Part"][];
            } | null;
            edit_token: string;
        };
        NewEvaluation: {
            id: string;
            name: string;
            status: "queued" | "running" | "done" | "failed" | "cancelled";
            created: string;
            share_url: string;
            owned: boolean;
            progress: number;
            seconds_left: number | null;
            waiting_for: string | null;
            error: string | null;
            engine_version: string;
            outdated: boolean;
            stations: components["schemas"]["Station"][];
            settings: components["schemas"]["ResolvedSettings"];
            result: components["schemas"]["Result"] | null;
            shown: {
                [key: string]: components["schemas"]["Part"][];
            } | null;
            edit_token: string;
        };
        NewProject: {
            id: string;
            name: string;
            status: "queued" | "running" | "done" | "failed" | "cancelled";
            created: string;
            share_url: string;
            owned: boolean;
            revision: number;
            modified: string;
            contents: {
                plans: Record<string, unknown>[];
            } & {
                [key: string]: unknown;
            };
            edit_token: string;
        };
        NewRecording: {
            id: string;
            name: string;
            status: "queued" | "running" | "done" | "failed" | "cancelled";
            created: string;
            share_url: string;
            owned: boolean;
            progress: number;
            seconds_left: number | null;
            waiting_for: string | null;
            error: string | null;
            engine_version: string;
            outdated: boolean;
            stations: components["schemas"]["Station"][];
            settings: components["schemas"]["LocateSettings"];
            pulse_count: number;
            rejected_rows: number;
            result: components["schemas"]["Located"] | null;
            edit_token: string;
        };
        NewStudy: {
            id: string;
            name: string;
            status: "queued" | "running" | "done" | "failed" | "cancelled";
            created: string;
            share_url: string;
            owned: boolean;
            progress: number;
            seconds_left: number | null;
            waiting_for: string | null;
            error: string | null;
            engine_version: string;
            outdated: boolean;
            kind: "baseline" | "outage" | "optimise" | "audit";
            request: Omit<components["schemas"]["StudyRequest"], "kind">;
            result: components["schemas"]["StudyResult"] | null;
            shown: {
                [key: string]: components["schemas"]["Part"][];
            } | null;
            edit_token: string;
        };
        NewTerrain: {
            id: string;
            name: string;
            status: "queued" | "running" | "done" | "failed" | "cancelled";
            created: string;
            share_url: string;
            owned: boolean;
            filename: string;
            stored_bytes: number;
            bounds: components["schemas"]["Bounds"];
            step_arcsec: number;
            source_step_arcsec: number;
            rows: number;
            columns: number;
            lowest_m: number;
            highest_m: number;
            tiles: number;
            voids: number;
            reading: components["schemas"]["TerrainReading"];
            problems: components["schemas"]["ImportProblem"][];
            edit_token: string;
        };
        OptimiseRequest: {
            name?: string | null;
            bureau?: string | null;
            settings?: components["schemas"]["Settings"] | null;
            kind: "optimise";
            stations?: components["schemas"]["Station"][] | null;
            add?: number | null;
            budget?: number | number[] | null;
            target?: components["schemas"]["Target"] | null;
            models?: components["schemas"]["SensorModel"][] | null;
            site_cost?: number | null;
            move_cost?: number | null;
            currency?: string | null;
            threshold_km?: number | null;
            candidates?: components["schemas"]["Candidate"][] | null;
            allowed?: Record<string, unknown> | Record<string, unknown>[] | null;
            excluded?: Record<string, unknown> | Record<string, unknown>[] | null;
            site_margin_km?: number | null;
            min_spacing_km?: number | null;
            refused?: components["schemas"]["ActionRule"][] | null;
            insisted?: components["schemas"]["ActionRule"][] | null;
            survive_outage?: boolean | null;
            objective?: "area" | "strokes" | null;
        };
        OptimiseResult: {
            warnings: components["schemas"]["Warning"][];
            compute_seconds: number;
            served_km2: number;
            coverage: components["schemas"]["Coverage"][];
            threshold_km: number;
            grid: components["schemas"]["Grid"];
            actions?: components["schemas"]["Action"][];
            cost?: number;
            stages?: components["schemas"]["Stage"][];
            target_met?: boolean | null;
            checks?: components["schemas"]["TargetCheck"][];
            shortfalls?: components["schemas"]["TargetCheck"][];
            curve?: components["schemas"]["CurvePoint"][];
            sensitivity?: components["schemas"]["Variation"][];
            layout?: components["schemas"]["Station"][];
            evaluation: string;
            before_evaluation: string | null;
            comparison: string | null;
            sites: components["schemas"]["Site"][];
            steps: components["schemas"]["Step"][];
            critical?: components["schemas"]["Critical"] | null;
        };
        OutageRequest: {
            name?: string | null;
            bureau?: string | null;
            settings?: components["schemas"]["Settings"] | null;
            kind: "outage";
            stations: components["schemas"]["Station"][];
            threshold_km?: number | null;
        };
        OutageResult: {
            warnings: components["schemas"]["Warning"][];
            compute_seconds: number;
            served_km2: number;
            coverage: components["schemas"]["Coverage"][];
            threshold_km: number;
            grid: components["schemas"]["Grid"];
            evaluation: string;
            rows: components["schemas"]["OutageRow"][];
            worst_case: components["schemas"]["WorstCaseMap"];
        };
        OutageRow: {
            served_km2: number;
            coverage: components["schemas"]["Coverage"][];
            index: number;
            station: components["schemas"]["Station"];
            can_locate: boolean;
            lost_km2: number;
            lost_fraction: number | null;
        };
        Parameter: {
            unit: string;
            default: number | null;
            minimum: number;
            maximum: number;
            integer: boolean;
            label: string;
            help: string;
            blank: string;
            group: string;
            methods: string[] | null;
            shared: boolean;
            own: boolean;
        };
        Part: components["schemas"]["Sentence"] | components["schemas"]["Headline"] | components["schemas"]["FigureTable"];
        PatchedProjectChange: {
            name?: string;
            contents?: {
                plans: Record<string, unknown>[];
            } & {
                [key: string]: unknown;
            };
            revision?: number;
        };
        PatchedRename: {
            name?: string;
        };
        Path: {
            index: number;
            name: string;
            distance_km: number;
            terrain_delay_us: number;
            ground_delay_us: number;
            time_offset_us: number;
            delay_us: number;
            bearing_offset_deg: number;
            lowest_altitude_km: number | null;
            profile: components["schemas"]["Profile"] | null;
        };
        Place: {
            id: string;
            name: string;
            level: "region" | "country" | "province" | "prefecture" | "district" | "county";
            parent: string | null;
            region: GeoJSON.Polygon | GeoJSON.MultiPolygon;
            districts: components["schemas"]["District"][];
        };
        PlaceOnTerrain: {
            lat: number;
            lon: number;
        };
        PlacedShape: {
            stations: components["schemas"]["Station"][];
        };
        Places: {
            results: components["schemas"]["ListedPlace"][];
            cities: components["schemas"]["City"][];
            hint: string | null;
        };
        Point: {
            lat: number;
            lon: number;
            mean_error_km: number | null;
            rms_error_km: number | null;
            located_fraction: number | null;
            detection_efficiency: number | null;
            stations_in_range: number;
            bias_km: number | null;
            vertical_error_km: number | null;
            lowest_altitude_km: number | null;
            median_error_km: number | null;
            flash_efficiency: number | null;
            shortfall: number;
            ellipse: components["schemas"]["CellEllipse"] | null;
            shift: components["schemas"]["Shift"] | null;
            scatter?: components["schemas"]["Scatter"] | null;
            paths?: components["schemas"]["Path"][];
            shown: {
                [key: string]: components["schemas"]["Part"][];
            };
        };
        Presets: {
            methods: components["schemas"]["Method"][];
            layouts: components["schemas"]["Layout"][];
            shapes: components["schemas"]["Shape"][];
            figures: components["schemas"]["Figure"][];
            starting_points: components["schemas"]["StartingPoint"][];
            parameters: {
                [key: string]: components["schemas"]["Parameter"];
            };
            layers: {
                [key: string]: components["schemas"]["Layer"];
            };
            limits: {
                [key: string]: number;
            };
        };
        Preview: {
            coverage: components["schemas"]["Coverage"][];
            error_km: components["schemas"]["ErrorRange"];
            region: components["schemas"]["RegionResult"] | null;
            districts?: components["schemas"]["DistrictResult"][] | null;
            key_places?: components["schemas"]["KeyPlaceResult"][] | null;
            stroke_count?: number | null;
            warnings: components["schemas"]["Warning"][];
            compute_seconds: number;
            preview: boolean;
            settings: components["schemas"]["Settings"];
            shown: {
                [key: string]: components["schemas"]["Part"][];
            };
            contours: components["schemas"]["Contours"];
        };
        PriceFile: {
            file: string;
        };
        PriceList: {
            models: components["schemas"]["SensorModel"][];
            currency: string;
            problems: string[];
        };
        Profile: {
            ground_m: (number | null)[];
            signal_m: (number | null)[];
        };
        Project: {
            id: string;
            name: string;
            status: "queued" | "running" | "done" | "failed" | "cancelled";
            created: string;
            share_url: string;
            owned: boolean;
            revision: number;
            modified: string;
            contents: {
                plans: Record<string, unknown>[];
            } & {
                [key: string]: unknown;
            };
        };
        ProjectPage: {
            next: string | null;
            previous: string | null;
            count: number;
            results: components["schemas"]["ListedProject"][];
        };
        ProjectRequest: {
            name?: string | null;
            contents: {
                plans: Record<string, unknown>[];
            } & {
                [key: string]: unknown;
            };
        };
        PublishedRadius: {
            threshold_km: number;
            equivalent_radius_km: number;
        };
        Pulse: {
            station: string;
            time: string;
            type?: string | null;
            polarity?: number | (string | null);
            bearing_deg?: number | null;
        };
        PulseFile: {
            file: string;
            stations: string;
            zone?: string;
            encoding?: string;
        };
        PulseTable: {
            pulses: components["schemas"]["Pulse"][];
            rows: number[];
            rejected_rows: number;
            problems: components["schemas"]["ImportProblem"][];
            summary: string[];
        };
        Purchase: {
            kind: "build" | "replace" | "move";
            station: string | null;
            candidate: number | null;
            model: string | null;
            cost: number;
            name: string;
            lat: number;
            lon: number;
            district: string | null;
            from_lat: number | null;
            from_lon: number | null;
        };
        Recording: {
            id: string;
            name: string;
            status: "queued" | "running" | "done" | "failed" | "cancelled";
            created: string;
            share_url: string;
            owned: boolean;
            progress: number;
            seconds_left: number | null;
            waiting_for: string | null;
            error: string | null;
            engine_version: string;
            outdated: boolean;
            stations: components["schemas"]["Station"][];
            settings: components["schemas"]["LocateSettings"];
            pulse_count: number;
            rejected_rows: number;
            result: components["schemas"]["Located"] | null;
        };
        RecordingPage: {
            next: string | null;
            previous: string | null;
            count: number;
            results: components["schemas"]["Job"][];
        };
        RecordingRequest: {
            method?: "weighted" | "linear";
            timing_error_us?: number;
            min_pair_difference_us?: number;
            bearing_error_deg?: number | null;
            range_km?: number | null;
            min_stations?: number | null;
            source_altitude_km?: number | null;
            calibrate?: boolean;
            inactive?: string[];
            stations: components["schemas"]["Station"][];
            pulses: components["schemas"]["Pulse"][];
            name?: string;
            rows?: number[];
            rejected_rows?: number;
        };
        RegionError: {
            min: number | null;
            median: number | null;
            max: number | null;
            mean: number | null;
            p95: number | null;
        };
        RegionResult: {
            area_km2: number;
            located_fraction: number;
            error_km: components["schemas"]["RegionError"];
            detection_efficiency?: number | null;
            flash_efficiency?: number | null;
        };
        Residual: {
            pulse: number;
            station: string;
            time_us: number;
            bearing_deg: number | null;
            bearing_used: boolean;
        };
        Result: {
            coverage: components["schemas"]["Coverage"][];
            error_km: components["schemas"]["ErrorRange"];
            region: components["schemas"]["RegionResult"] | null;
            districts?: components["schemas"]["DistrictResult"][] | null;
            key_places?: components["schemas"]["KeyPlaceResult"][] | null;
            stroke_count?: number | null;
            warnings: components["schemas"]["Warning"][];
            compute_seconds: number;
        };
        Saved: {
            id: string;
            name: string;
            status: "queued" | "running" | "done" | "failed" | "cancelled";
            created: string;
            share_url: string;
            owned: boolean;
        };
        Scatter: {
            fixes: components["schemas"]["SimulatedFix"][];
            median_km: number;
            p95_km: number;
        };
        Section: {
            layer: "mean_error_km" | "rms_error_km" | "ellipse_major_km" | "detection_efficiency" | "stations_in_range" | "bias_km" | "vertical_error_km" | "lowest_altitude_km" | "median_error_km" | "flash_efficiency";
            label: string;
            unit: string;
            length_km: number;
            distances_km: number[];
            lats: number[];
            lons: number[];
            altitudes_km: number[];
            values: (number | null)[][];
            covered: boolean[][];
            ground_km: (number | null)[] | null;
            lowest_altitude_km: (number | null)[] | null;
            bands: components["schemas"]["Band"][];
            trials: number;
        };
        SectionRequest: {
            method?: "linear" | "weighted" | "bound";
            error_measure?: "mean" | "median";
            detection?: components["schemas"]["Detection"] | null;
            vhf?: components["schemas"]["Vhf"] | null;
            grid?: components["schemas"]["Grid"] | null;
            region?: GeoJSON.Polygon | GeoJSON.MultiPolygon | null;
            districts?: components["schemas"]["District"][] | null;
            region_name?: string | null;
            key_places?: components["schemas"]["KeyPlace"][] | null;
            missed_strokes?: components["schemas"]["MissedStrokes"] | null;
            fitted_by?: string | null;
            place?: string | null;
            outline?: string | null;
            terrain?: string | null;
            catalogue?: string | null;
            thresholds_km?: number[];
            timing_error_us?: number;
            bearing_error_deg?: number | null;
            range_km?: number | null;
            availability?: number;
            noise_ka?: number | null;
            max_ellipse_km?: number | null;
            min_district_fraction?: number;
            min_stations?: number | null;
            min_pair_difference_us?: number;
            conductivity_s_per_m?: number | null;
            source_altitude_km?: number | null;
            max_vertical_error_km?: number | null;
            trials?: number;
            seed?: number;
            name?: string | null;
            stations: components["schemas"]["Station"][];
            line: components["schemas"]["Line"];
            layer?: "mean_error_km" | "rms_error_km" | "ellipse_major_km" | "detection_efficiency" | "stations_in_range" | "bias_km" | "vertical_error_km" | "lowest_altitude_km" | "median_error_km" | "flash_efficiency";
            top_km?: number;
        };
        SensorModel: {
            name: string;
            price: number;
            timing_error_us?: number | null;
            bearing_error_deg?: number | null;
            range_km?: number | null;
            threshold_ka?: number | null;
            time_offset_us?: number | null;
            bearing_offset_deg?: number | null;
            altitude_m?: number | null;
            threshold_dbm?: number | null;
            availability?: number | null;
            noise_ka?: number | null;
        };
        Sentence: {
            type: "sentence";
            text: string;
            style: "heading" | "finding" | "body" | "note" | "basis" | "caution";
        };
        Settings: {
            method?: "linear" | "weighted" | "bound";
            error_measure?: "mean" | "median";
            detection?: components["schemas"]["Detection"] | null;
            vhf?: components["schemas"]["Vhf"] | null;
            grid?: components["schemas"]["Grid"] | null;
            region?: GeoJSON.Polygon | GeoJSON.MultiPolygon | null;
            districts?: components["schemas"]["District"][] | null;
            region_name?: string | null;
            key_places?: components["schemas"]["KeyPlace"][] | null;
            missed_strokes?: components["schemas"]["MissedStrokes"] | null;
            fitted_by?: string | null;
            place?: string | null;
            outline?: string | null;
            terrain?: string | null;
            catalogue?: string | null;
            thresholds_km?: number[];
            timing_error_us?: number;
            bearing_error_deg?: number | null;
            range_km?: number | null;
            availability?: number;
            noise_ka?: number | null;
            max_ellipse_km?: number | null;
            min_district_fraction?: number;
            min_stations?: number | null;
            min_pair_difference_us?: number;
            conductivity_s_per_m?: number | null;
            source_altitude_km?: number | null;
            max_vertical_error_km?: number | null;
            trials?: number;
            seed?: number;
        };
        Shape: {
            id: string;
            name: string;
            stations: number;
        };
        Shift: {
            east_km: number;
            north_km: number;
        };
        SimulatedFix: {
            lat: number;
            lon: number;
            east_km: number;
            north_km: number;
        };
        Site: {
            name: string;
            lat: number;
            lon: number;
            fixed?: boolean;
            timing_error_us?: number | null;
            bearing_error_deg?: number | null;
            range_km?: number | null;
            threshold_ka?: number | null;
            time_offset_us?: number | null;
            bearing_offset_deg?: number | null;
            altitude_m?: number | null;
            threshold_dbm?: number | null;
            availability?: number | null;
            noise_ka?: number | null;
            candidate: number | null;
            gain_km2: number;
            worst_case_gain_km2: number | null;
            gain_strokes?: number | null;
        };
        Stage: {
            stage: number;
            budget: number | null;
            cost: number;
            left: number | null;
        };
        StartingPoint: {
            id: string;
            name: string;
            settings: components["schemas"]["Settings"];
        };
        Station: {
            name: string;
            lat: number;
            lon: number;
            fixed?: boolean;
            timing_error_us?: number | null;
            bearing_error_deg?: number | null;
            range_km?: number | null;
            threshold_ka?: number | null;
            time_offset_us?: number | null;
            bearing_offset_deg?: number | null;
            altitude_m?: number | null;
            threshold_dbm?: number | null;
            availability?: number | null;
            noise_ka?: number | null;
        };
        StationAudit: {
            index: number;
            name: string;
            findings: ("down" | "was_down" | "deaf" | "intermittent" | "overloaded" | "untested")[];
            threshold_ka: number | null;
            threshold_interval: number[] | null;
            availability: number | null;
            reported_fraction: number | null;
            expected_fraction: number | null;
            outages: components["schemas"]["Downtime"][];
        };
        Step: {
            served_km2: number;
            coverage: components["schemas"]["Coverage"][];
            served_strokes?: number | null;
            added: number;
            cost?: number;
            stage?: number;
            mean_error_km: number | null;
            worst_case: components["schemas"]["WorstOutage"] | null;
        };
        StrokeEllipse: {
            semi_major_km: number;
            semi_minor_km: number;
            azimuth_deg: number;
        };
        StrokeFigures: {
            sensors: number | null;
            two_station_fraction: number | null;
            median_current_ka: number | null;
            median_ellipse_km: number | null;
        };
        StrokeGroup: {
            key: string | number | unknown[] | null;
            strokes: number;
            measured: components["schemas"]["StrokeFigures"];
        };
        StrokePlace: {
            lat: number;
            lon: number;
            time: string;
            altitude_km: number | null;
            vertical_error_km: number | null;
            ellipse: components["schemas"]["StrokeEllipse"];
            chi2: number;
        };
        Study: {
            id: string;
            name: string;
            status: "queued" | "running" | "done" | "failed" | "cancelled";
            created: string;
            share_url: string;
            owned: boolean;
            progress: number;
            seconds_left: number | null;
            waiting_for: string | null;
            error: string | null;
            engine_version: string;
            outdated: boolean;
            kind: "baseline" | "outage" | "optimise" | "audit";
            request: Omit<components["schemas"]["StudyRequest"], "kind">;
            result: components["schemas"]["StudyResult"] | null;
            shown: {
                [key: string]: components["schemas"]["Part"][];
            } | null;
        };
        StudyPage: {
            next: string | null;
            previous: string | null;
            count: number;
            results: components["schemas"]["ListedStudy"][];
        };
        StudyRequest: components["schemas"]["BaselineRequest"] | components["schemas"]["OutageRequest"] | components["schemas"]["OptimiseRequest"] | components["schemas"]["AuditRequest"];
        StudyResult: components["schemas"]["BaselineResult"] | components["schemas"]["OutageResult"] | components["schemas"]["OptimiseResult"] | components["schemas"]["AuditResult"];
        Target: {
            region_fraction?: number | null;
            district_fraction?: number | null;
        };
        TargetCheck: {
            kind: "region" | "district" | "key_place";
            name: string | null;
            required: number;
            reached: number;
            met: boolean;
        };
        Terrain: {
            id: string;
            name: string;
            status: "queued" | "running" | "done" | "failed" | "cancelled";
            created: string;
            share_url: string;
            owned: boolean;
            filename: string;
            stored_bytes: number;
            bounds: components["schemas"]["Bounds"];
            step_arcsec: number;
            source_step_arcsec: number;
            rows: number;
            columns: number;
            lowest_m: number;
            highest_m: number;
            tiles: number;
            voids: number;
            reading: components["schemas"]["TerrainReading"];
            problems: components["schemas"]["ImportProblem"][];
        };
        TerrainPage: {
            next: string | null;
            previous: string | null;
            count: number;
            results: components["schemas"]["ListedTerrain"][];
        };
        TerrainReading: {
            summary: string[];
        };
        TerrainRequest: {
            file: string;
            name?: string;
            unit?: "metres" | "feet";
            crs?: string;
            add_to?: string;
        };
        ThresholdLine: {
            value: number;
            geometry: GeoJSON.MultiLineString;
        };
        Unmatched: {
            index: number;
            station: string;
            time: string;
            reason: "no_match" | "duplicate" | "conflict" | "chance" | "outlier" | "singular" | "too_few_stations" | "crowded";
            row?: number;
        };
        Variation: {
            served_km2: number;
            served_strokes: number | null;
            region_fraction: number | null;
            stroke_fraction: number | null;
            worst_district: string | null;
            worst_district_fraction: number | null;
            target_met: boolean | null;
            change: string;
            code: string;
            params: {
                [key: string]: unknown;
            };
        };
        Vhf: {
            threshold_dbm?: number;
            frequency_mhz?: number;
            typical_power_w?: number;
            refraction_k?: number;
            min_efficiency?: number;
        };
        Warning: {
            code: string;
            message: string;
            details: {
                grid?: components["schemas"]["Grid"] | null;
            } & {
                [key: string]: unknown;
            };
        };
        WorstCaseMap: {
            coverage: components["schemas"]["Coverage"][];
            error_km: components["schemas"]["ErrorRange"];
            region: components["schemas"]["RegionResult"] | null;
        };
        WorstOutage: {
            served_km2: number;
            coverage: components["schemas"]["Coverage"][];
            served_strokes?: number | null;
            station: components["schemas"]["Station"] | null;
        };
        Replies: {
            "GET catalogues/": components["schemas"]["CataloguePage"];
            "POST catalogues/": components["schemas"]["NewCatalogue"];
            "GET catalogues/{id}/": components["schemas"]["Catalogue"];
            "PATCH catalogues/{id}/": components["schemas"]["Catalogue"];
            "GET catalogues/{id}/density/": components["schemas"]["Density"];
            "GET city-names/": components["schemas"]["CityNames"];
            "GET comparisons/": components["schemas"]["ComparisonPage"];
            "POST comparisons/": components["schemas"]["NewComparison"];
            "GET comparisons/{id}/": components["schemas"]["Comparison"];
            "PATCH comparisons/{id}/": components["schemas"]["Comparison"];
            "POST comparisons/{id}/cancel/": components["schemas"]["Comparison"];
            "GET comparisons/{id}/difference.geojson": components["schemas"]["DifferenceMap"];
            "GET comparisons/{id}/evaluations/{index}/contours.geojson": components["schemas"]["Contours"];
            "GET comparisons/{id}/evaluations/{index}/point/": components["schemas"]["Point"];
            "GET evaluations/": components["schemas"]["EvaluationPage"];
            "POST evaluations/": components["schemas"]["NewEvaluation"];
            "GET evaluations/{id}/": components["schemas"]["Evaluation"];
            "PATCH evaluations/{id}/": components["schemas"]["Evaluation"];
            "POST evaluations/{id}/cancel/": components["schemas"]["Evaluation"];
            "GET evaluations/{id}/contours.geojson": components["schemas"]["Contours"];
            "GET evaluations/{id}/point/": components["schemas"]["Point"];
            "GET evaluations/{id}/section/": components["schemas"]["Section"];
            "POST imports/": components["schemas"]["Import"];
            "POST imports/prices/": components["schemas"]["PriceList"];
            "POST locate/": components["schemas"]["Located"];
            "POST locate/pulses/": components["schemas"]["PulseTable"];
            "GET places/": components["schemas"]["Places"];
            "GET places/{id}/": components["schemas"]["Place"];
            "POST places/{id}/join/": components["schemas"]["Place"];
            "GET presets/": components["schemas"]["Presets"];
            "GET presets/layouts/{layout}/": components["schemas"]["Layout"];
            "GET presets/shapes/{shape}/": components["schemas"]["PlacedShape"];
            "POST preview/": components["schemas"]["Preview"];
            "GET projects/": components["schemas"]["ProjectPage"];
            "POST projects/": components["schemas"]["NewProject"];
            "GET projects/{id}/": components["schemas"]["Project"];
            "PATCH projects/{id}/": components["schemas"]["Project"];
            "POST projects/{id}/edit-token/": components["schemas"]["EditToken"];
            "GET recordings/": components["schemas"]["RecordingPage"];
            "POST recordings/": components["schemas"]["NewRecording"];
            "GET recordings/{id}/": components["schemas"]["Recording"];
            "PATCH recordings/{id}/": components["schemas"]["Recording"];
            "POST recordings/{id}/cancel/": components["schemas"]["Recording"];
            "GET recordings/{id}/request/": components["schemas"]["RecordingRequest"];
            "POST section/": components["schemas"]["Section"];
            "GET studies/": components["schemas"]["StudyPage"];
            "POST studies/": components["schemas"]["NewStudy"];
            "GET studies/{id}/": components["schemas"]["Study"];
            "PATCH studies/{id}/": components["schemas"]["Study"];
            "POST studies/{id}/cancel/": components["schemas"]["Study"];
            "GET studies/{id}/checks.geojson": {
                [key: string]: unknown;
            };
            "GET studies/{id}/contours.geojson": components["schemas"]["Contours"];
            "GET studies/{id}/measured.geojson": {
                [key: string]: unknown;
            };
            "GET studies/{id}/outages/{index}/contours.geojson": components["schemas"]["Contours"];
            "GET studies/{id}/outages/{index}/point/": components["schemas"]["Point"];
            "GET studies/{id}/point/": components["schemas"]["Point"];
            "GET terrains/": components["schemas"]["TerrainPage"];
            "POST terrains/": components["schemas"]["NewTerrain"];
            "GET terrains/{id}/": components["schemas"]["Terrain"];
            "PATCH terrains/{id}/": components["schemas"]["Terrain"];
            "POST terrains/{id}/heights/": components["schemas"]["Heights"];
        };
        ResolvedSettings: components["schemas"]["Settings"] & {
            grid: components["schemas"]["Grid"];
            thresholds_km: number[];
        };
    };
    responses: never;
    parameters: never;
    requestBodies: never;
    headers: never;
    pathItems: never;
}
export type $defs = Record<string, never>;
export type operations = Record<string, never>;
